/** The current address and credential for making a call. */
export interface Connection {
  server: string;
  ca?: string;
  /** The name to expect on the server's certificate, if it is not the URL's. */
  serverName?: string;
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
