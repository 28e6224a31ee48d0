import {
  exchangeWithRetries,
  isHarmless,
  Retries,
  WatchAnswer,
  WatchPool,
  WholeAnswer,
} from '@internal/periscope-connections';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { Agent, request } from 'node:https';
import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { TokenFile } from './TokenFile';

export const SERVICE_ACCOUNT_DIR =
  '/var/run/secrets/kubernetes.io/serviceaccount';

const CALL_DEADLINE_MS = 10_000;
/** The portal waits 10 s for a node's log reader, which may need a review or a token first. */
const RETRY_WITHIN_MS = 8000;
const MAX_ANSWER_BYTES = 32 * 1024 * 1024;

/** An error response to a request that the agent made for itself. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(
      `the API server ${status === 429 ? 'is busy, and ' : ''}answered ${status}: ${message}`,
    );
  }
}

/** The API server of the cluster that the program runs in, reached as its ServiceAccount. */
export class ApiServer {
  /** The namespace that the program runs in. */
  readonly namespace: string;
  readonly #host: string;
  readonly #port: string;
  readonly #agent: Agent;
  readonly #watches: WatchPool;
  readonly #token: TokenFile;

  constructor(accountDir = SERVICE_ACCOUNT_DIR, env = process.env) {
    const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } =
      env;
    if (!host || !port) {
      throw new Error(
        'KUBERNETES_SERVICE_HOST or KUBERNETES_SERVICE_PORT is not set. This program runs in a pod.',
      );
    }
    const read = (name: string): string =>
      readFileSync(join(accountDir, name), 'utf8');
    this.namespace = read('namespace').trim();
    this.#host = host;
    this.#port = port;
    this.#token = new TokenFile(join(accountDir, 'token'));
    const tls = {
      secureContext: createSecureContext({
        ca: read('ca.crt'),
        // As in Go, an intermediate CA is trusted without its root.
        allowPartialTrustChain: true,
      }),
      // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
      rejectUnauthorized: true,
    };
    this.#agent = new Agent({
      keepAlive: true,
      keepAliveMsecs: 15_000,
      maxFreeSockets: 64,
      timeout: 30_000,
      ...tls,
    });
    this.#watches = new WatchPool(
      `https://${isIPv6(host) ? `[${host}]` : host}:${port}`,
      tls,
    );
  }

  /** The name of the program's ServiceAccount, as its token says. */
  get account(): string {
    const [, claims = ''] = this.#token.header().split('.');
    const { sub } = JSON.parse(Buffer.from(claims, 'base64url').toString());
    return encodeURIComponent(String(sub).replace(/.*:/, ''));
  }

  /** Starts a watch on a shared connection. Resolves to undefined if the server has no HTTP/2. */
  watch(
    path: string,
    headers: OutgoingHttpHeaders,
    signal: AbortSignal,
  ): Promise<WatchAnswer | undefined> {
    return this.#watches.get(
      { ...headers, authorization: this.#token.header(), ':path': path },
      signal,
    );
  }

  /** Starts a call, which the caller must end. Nothing in `path` can change the server. */
  open(
    method: string,
    path: string,
    headers: OutgoingHttpHeaders,
    signal?: AbortSignal,
  ): ClientRequest {
    return request({
      agent: this.#agent,
      host: this.#host,
      port: this.#port,
      method,
      path,
      headers: { ...headers, authorization: this.#token.header() },
      signal,
    });
  }

  /** Sends a JSON request, and again if the server asks for that. Throws an `ApiError` unless the response is a success. */
  async json<T>(method: string, path: string, body?: object): Promise<T> {
    const { status, text } = await exchangeWithRetries(
      new Retries({
        isHarmless: isHarmless(method, path),
        withinMs: RETRY_WITHIN_MS,
      }),
      () => this.#exchange(method, path, body),
    );
    if (status >= 300) {
      throw new ApiError(status, messageIn(text));
    }
    return JSON.parse(text);
  }

  async #exchange(
    method: string,
    path: string,
    body?: object,
  ): Promise<WholeAnswer> {
    const outgoing = this.open(
      method,
      path,
      {
        accept: 'application/json',
        'content-type': 'application/json',
        'user-agent': 'periscope-agent',
      },
      AbortSignal.timeout(CALL_DEADLINE_MS),
    );
    outgoing.on('error', () => {}).end(body && JSON.stringify(body));
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response) {
      size += chunk.length;
      if (size > MAX_ANSWER_BYTES) {
        throw new Error("the API server's answer is too large");
      }
      chunks.push(chunk);
    }
    return {
      status: response.statusCode ?? 502,
      retryAfter: response.headers['retry-after'],
      text: Buffer.concat(chunks).toString(),
    };
  }
}

function messageIn(status: string): string {
  try {
    return String(JSON.parse(status).message);
  } catch {
    return status.slice(0, 200);
  }
}
