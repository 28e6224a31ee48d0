/** A proxy gave no connection, so the server has received nothing. Neither text has the proxy's address or password. */
export class ProxyError extends Error {
  constructor(
    readonly what: string,
    readonly remedy: string,
  ) {
    super(`${what}. ${remedy}`);
  }
}

/** Why a proxy that did answer gave no connection. The message continues "the proxy …". */
export class HandshakeError extends Error {
  constructor(
    what: string,
    readonly concerns: 'credentials' | 'destination' | 'protocol',
  ) {
    super(what);
  }
}
