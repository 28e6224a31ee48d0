import { ProxyError } from '@internal/periscope-connections';

/** How far a call got. */
export type Stage = 'reachable' | 'tls' | 'credential';

export const CHECK_NETWORK =
  'Check that its API server is up, and that the Backstage backend can reach it';

const CAUSES: Array<[RegExp, Stage, what: string, remedy: string]> = [
  [/^ECONNREFUSED$/, 'reachable', 'it refused the connection', CHECK_NETWORK],
  [
    /^ETIMEDOUT$|^ABORT_ERR$/,
    'reachable',
    'it did not answer in time',
    CHECK_NETWORK,
  ],
  [
    /^ENOTFOUND$|^EAI_AGAIN$/,
    'reachable',
    'its host name was not found',
    "Check the server's URL where the cluster is registered",
  ],
  [
    /ALERT.*(CERTIFICATE|UNKNOWN_CA)|^ERR_OSSL/,
    'credential',
    "Periscope's client certificate is malformed, or was rejected",
    'Check that the certificate matches its key, and that the cluster issued it',
  ],
  [
    /^CERT_HAS_EXPIRED$/,
    'tls',
    'its TLS certificate has expired',
    "Renew the API server's certificate",
  ],
  [
    /ALTNAME/,
    'tls',
    'its TLS certificate is not trusted for this host name',
    'Register the cluster under a name that the certificate has',
  ],
  [
    /CERT|SIGNATURE/,
    'tls',
    'its TLS certificate is not trusted',
    "Check the server's URL and CA certificate where the cluster is registered",
  ],
  [
    /^EPROTO$|^ERR_SSL/,
    'tls',
    'it does not speak TLS on that port',
    "Check the server's URL where the cluster is registered",
  ],
];

/** A call that got no answer. The message contains no addresses or file names. */
export class TransportError extends Error {
  constructor(
    readonly stage: Stage,
    readonly what: string,
    readonly remedy: string,
    /** False only when it is certain that the server received nothing. */
    readonly mayHaveArrived: boolean,
    /** Node's code for the error, if the connection to the server failed. */
    readonly code?: string,
  ) {
    super(`${what}. ${remedy}`);
  }

  static from(
    error: NodeJS.ErrnoException,
    mayHaveArrived: boolean,
  ): TransportError {
    if (error instanceof ProxyError) {
      return new TransportError('reachable', error.what, error.remedy, false);
    }
    const code = error.code ?? error.name;
    const [
      ,
      stage = 'reachable',
      what = 'the connection failed',
      remedy = CHECK_NETWORK,
    ] = CAUSES.find(([codes]) => codes.test(code)) ?? [];
    return new TransportError(
      stage,
      `${what} (${code})`,
      remedy,
      mayHaveArrived,
      code,
    );
  }
}
