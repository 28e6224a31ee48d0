import {
  ClientHttp2Session,
  connect,
  OutgoingHttpHeaders,
  SecureClientSessionOptions,
} from 'node:http2';
import { PassThrough, Readable } from 'node:stream';
import { CallError } from './CallError';
import { distinctHeaders } from './distinctHeaders';
import { CONNECT_TIMEOUT_MS } from './whenConnected';

/** By default, the API server allows 100 streams on a connection. */
const MAX_STREAMS = 90;
const PING_INTERVAL_MS = 15_000;

export interface WatchAnswer {
  status: number;
  headers: NodeJS.Dict<string[]>;
  body: Readable;
}

interface Pooled {
  /** Undefined if the server does not speak HTTP/2. */
  session: Promise<ClientHttp2Session | undefined>;
  streams: number;
}

/** HTTP/2 connections that many watches share. Over HTTP/1.1, each would hold one of its own. */
export class WatchPool {
  readonly #connections = new Set<Pooled>();
  #isUnsupported = false;

  constructor(
    private readonly origin: string,
    private readonly tls: SecureClientSessionOptions,
  ) {}

  /**
   * Sends a GET. Resolves to undefined if the server, or a gateway in front of it, has only HTTP/1.1. Throws a
   * `CallError`.
   */
  async get(
    headers: OutgoingHttpHeaders,
    signal: AbortSignal,
  ): Promise<WatchAnswer | undefined> {
    if (this.#isUnsupported) {
      return undefined;
    }
    const pooled =
      [...this.#connections].find(({ streams }) => streams < MAX_STREAMS) ??
      this.#open();
    pooled.streams++;
    const session = await pooled.session;
    if (!session) {
      this.#isUnsupported = true;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void =>
        reject(new CallError(codeOf(error), false));
      try {
        const stream = session.request(headers, { signal });
        const body = new PassThrough()
          .on('error', () => {})
          .once('close', () => stream.destroy());
        stream.on('error', error => {
          fail(error);
          body.destroy(error);
        });
        stream.once('close', () => {
          pooled.streams--;
          fail(new Error());
          if (!stream.readableEnded) {
            // Destroy with an error, or a consumer that pipes the body would wait forever.
            body.destroy(new CallError('ECONNRESET', false));
          }
        });
        stream.once('response', (head, _flags, rawHeaders: string[] = []) => {
          stream.pipe(body);
          resolve({
            status: head[':status'] ?? 502,
            headers: distinctHeaders(rawHeaders),
            body,
          });
        });
      } catch (error) {
        pooled.streams--;
        fail(error);
      }
    });
  }

  #open(): Pooled {
    // Offer both protocols, or a server with only HTTP/1.1 would abort the handshake.
    const options = { ...this.tls, allowHTTP1: true };
    const session = connect(this.origin, options);
    const giveUp = (): void =>
      session.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' }));
    const connecting = setTimeout(giveUp, CONNECT_TIMEOUT_MS);
    const pooled: Pooled = {
      streams: 0,
      session: new Promise((resolve, reject) => {
        session.on('error', error =>
          reject(new CallError(codeOf(error), true)),
        );
        session.once('connect', () => {
          clearTimeout(connecting);
          resolve(
            session.alpnProtocol === 'h2' ? session : void session.destroy(),
          );
        });
      }),
    };

    // A watch may be quiet for minutes; this is how a dead peer is noticed.
    let isAnswered = true;
    const pings = setInterval(() => {
      if (pooled.streams === 0) {
        this.#connections.delete(pooled);
        session.close();
      } else if (!isAnswered) {
        giveUp();
      } else if (!session.closed && !session.destroyed) {
        isAnswered = false;
        session.ping(() => (isAnswered = true));
      }
    }, PING_INTERVAL_MS).unref();
    session.once('goaway', () => this.#connections.delete(pooled));
    session.once('close', () => {
      clearTimeout(connecting);
      clearInterval(pings);
      this.#connections.delete(pooled);
    });
    session.unref();
    this.#connections.add(pooled);
    return pooled;
  }
}

function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return code ?? name;
}
