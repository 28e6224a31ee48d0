/** All that it takes to make a call, as of now. */
export interface Connection {
  server: string;
  ca?: string;
  /** The name to expect on the server's certificate, if it is not the URL's. */
  serverName?: string;
  token?: string;
  cert?: string;
  key?: string;
}

/** One way to come by a credential. */
export interface Connector {
  connect(): Promise<Connection>;
  /** The server has refused what `connect` gave. */
  forget(): void;
}
