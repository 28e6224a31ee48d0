const CHECK_NETWORK =
  'Check that its API server is up, and that the Backstage backend can reach it';

const CAUSES: Array<[RegExp, string]> = [
  [/^ECONNREFUSED$/, `it refused the connection. ${CHECK_NETWORK}`],
  [/^ETIMEDOUT$|^ABORT_ERR$/, `it did not answer in time. ${CHECK_NETWORK}`],
  [
    /^ENOTFOUND$|^EAI_AGAIN$/,
    "its host name was not found. Check the server's URL in its catalog entity",
  ],
  [
    /CERT|SIGNATURE/,
    "its TLS certificate is not trusted. Check the server's URL and certificate authority in its catalog entity",
  ],
];

/** A call that got no answer. */
export class TransportError extends Error {
  constructor(
    message: string,
    /** False only when it is certain that the server received nothing. */
    readonly mayHaveArrived: boolean,
  ) {
    super(message);
  }

  /** Words for a socket's or TLS's error, with the remedy. They leave out addresses and file names. */
  static from(
    error: NodeJS.ErrnoException,
    mayHaveArrived: boolean,
  ): TransportError {
    const code = error.code ?? error.name;
    const known = CAUSES.find(([codes]) => codes.test(code));
    const message = known?.[1] ?? `the connection failed. ${CHECK_NETWORK}`;
    return new TransportError(`${message} (${code})`, mayHaveArrived);
  }
}
