/** The current address and credential for making a call. */
export interface Connection {
  server: string;
  ca?: string;
  /** The name to expect on the server's certificate, if it is not the URL's. */
  serverName?: string;
  /** Whether the chain must end at a self-signed certificate of `ca`. Otherwise, any certificate of `ca` ends it. */
  needsRootCa?: boolean;
  /** Used in place of the environment's proxy. It may have a password. */
  proxyUrl?: string;
  token?: string;
  cert?: string;
  key?: string;
}

/** One way to obtain a credential. */
export interface Connector {
  connect(): Promise<Connection>;
  /** Called when the server has rejected the credential from `connect`. */
  forget(): void;
}
