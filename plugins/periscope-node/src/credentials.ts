import { createExtensionPoint } from '@backstage/backend-plugin-api';

/**
 * The `options` of a cluster with `backend: module`, as app-config or a cluster supplier gives them. Periscope does not
 * check their values.
 *
 * @public
 */
export type CredentialOptions = Readonly<Record<string, unknown>>;

/**
 * The cluster that a credential is for.
 *
 * @public
 */
export interface CredentialTarget {
  /** The cluster's name in Periscope. */
  name: string;
  /** The API server's URL. If it is absent, each credential must have an `endpoint`. */
  server?: string;
  /** The API server's CA certificates, as PEM. */
  caData?: string;
  /**
   * The cluster's entity, if it comes from the catalog. The entity's author then chose the name, server and CA
   * certificates.
   */
  entityRef?: string;
}

/**
 * The credential with which Periscope authenticates to a cluster: a token, a client certificate with its key, or both.
 *
 * @public
 */
export interface ClusterCredential {
  /** A bearer token, of up to 64 KiB. */
  token?: string;
  /** A client certificate as PEM, of up to 10 MiB. */
  clientCertificate?: string;
  /** The client certificate's private key as PEM, of up to 10 MiB. */
  clientKey?: string;
  /** When the credential expires. Periscope requests a new one shortly before this time. */
  expiresAt?: Date;
  /**
   * The longest time for which Periscope caches the credential. The default is 5 minutes, and the range is 2 seconds to
   * an hour.
   */
  refreshAfterMs?: number;
  /**
   * The API server's address, for a source that knows it. This replaces the cluster's CA certificates. If the cluster
   * also defines a `server`, the two must be equal.
   */
  endpoint?: {
    /** The API server's https URL. */
    server: string;
    /**
     * The CA certificates as PEM or base64 of PEM, of up to 10 MiB. If absent, Node's own CA certificates are trusted.
     */
    caData?: string;
    /** The name to expect on the server's certificate, if it is not the URL's host. */
    tlsServerName?: string;
    /**
     * The `http://`, `https://` or `socks5://` URL of a proxy to connect through, with any user name and password. It
     * takes precedence over `HTTPS_PROXY` and `NO_PROXY`.
     */
    proxyUrl?: string;
  };
}

/**
 * Gets the credentials of one cluster. Periscope caches each credential, and concurrent requests share one call.
 *
 * @public
 */
export interface CredentialProvider {
  /**
   * Returns a credential. An error makes the cluster unreachable until the next attempt, at least 2 seconds later. The
   * error's message is logged, so it must not contain a secret. The signal is aborted after 35 seconds.
   */
  getCredential(request: { signal: AbortSignal }): Promise<ClusterCredential>;
  /** Discards the provider's own cache, if it has one. Called when the API server responds with 401. */
  invalidate?(): void;
}

/**
 * A way to authenticate to clusters. A cluster selects it with `backend: module` and `credentialSource: <id>`.
 *
 * @remarks
 *
 * The credential is Periscope's own, and is shared by all users: Periscope adds the impersonation headers.
 *
 * @public
 */
export interface CredentialSource<TOptions = CredentialOptions> {
  /** The source's unique ID: up to 63 lower-case letters, digits and hyphens. */
  readonly id: string;
  /**
   * Creates the provider for one cluster. Called when the cluster is first used, and again after its address or options
   * change.
   */
  createProvider(
    cluster: CredentialTarget,
    options: TOptions,
  ): CredentialProvider;
}

/**
 * Lets a backend module add ways to authenticate to clusters.
 *
 * @public
 */
export interface PeriscopeCredentialsExtensionPoint {
  /** Registers a credential source. Throws if the source's ID is invalid or already in use. */
  addCredentialSource(source: CredentialSource): void;
}

/**
 * The extension point for {@link CredentialSource}s.
 *
 * @public
 */
export const periscopeCredentialsExtensionPoint =
  createExtensionPoint<PeriscopeCredentialsExtensionPoint>({
    id: 'periscope.credentials',
  });
