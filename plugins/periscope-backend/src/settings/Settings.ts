import { Tier } from '@periscope/plugin-periscope-common';

/** Groups are full, lower-case entity refs. */
export interface Authorization {
  mode: 'tier';
  groupTiers: ReadonlyMap<string, Tier>;
  defaultTier: Tier | null;
  auditAdminGroups: string[];
}

/** Where a credential is to be found. Never the credential itself. */
export interface CredentialSource {
  backend: 'token';
  tokenFile: string;
}

/** A credential for catalog clusters, and the entities that may use it. */
export interface CatalogCredential {
  source: CredentialSource;
  listsLocation(location: string): boolean;
  listsServer(server: URL): boolean;
  authorization: Authorization;
}

export interface Settings {
  authorization: Authorization;
  credentials: CatalogCredential[];
}
