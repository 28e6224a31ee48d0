import { Authorization, CredentialSource } from '../settings/Settings';

/** How to reach an API server. */
export interface Endpoint {
  /** An https URL, with its path prefix and no final slash. */
  server: string;
  /** PEM. Without it, the system's authorities are trusted. */
  ca?: string;
  credential: CredentialSource;
}

export interface Cluster {
  name: string;
  title: string;
  source: 'catalog';
  endpoint: Endpoint;
  authorization: Authorization;
}
