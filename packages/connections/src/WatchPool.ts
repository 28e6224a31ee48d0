import {
  ClientHttp2Session,
  connect,
  constants,
  OutgoingHttpHeaders,
  SecureClientSessionOptions,
} from 'node:http2';
import { Socket } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { CallError } from './CallError';
import { distinctHeaders } from './distinctHeaders';
import { CONNECT_TIMEOUT_MS } from './whenConnected';

/** By default, the API server allows 100 streams on a connection. */
const MAX_STREAMS = 90;
const PING_INTERVAL_MS = 15_000;
/** A server with `--goaway-chance` may send the last of many watches away several times, once on each connection. */
const MAX_ATTEMPTS = 10;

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

/** A call on a connection that takes no more, which another connection may take. */
class TurnedAwayError extends CallError {}

/** HTTP/2 connections that many watches share. Over HTTP/1.1, each would hold one of its own. */
export class WatchPool {
  /** Those that take new watches. */
  readonly #connections = new Set<Pooled>();
  #isUnsupported = false;

  constructor(
    private readonly origin: string,
    private readonly tls: SecureClientSessionOptions,
    /** Gives the connection on which TLS begins, if that is not one straight to the server. */
    private readonly dial?: () => Promise<Socket>,
  ) {}

  /**
   * Sends a GET, on another connection if the server sends GOAWAY in place of an answer. Resolves to undefined if the
   * server, or a gateway in front of it, has only HTTP/1.1. Throws a `CallError`, or the error of `dial`.
   */
  async get(
    headers: OutgoingHttpHeaders,
    signal: AbortSignal,
  ): Promise<WatchAnswer | undefined> {
    for (let attempt = 1; !this.#isUnsupported; attempt++) {
      const pooled =
        [...this.#connections].find(({ streams }) => streams < MAX_STREAMS) ??
        this.#open();
      pooled.streams++;
      const session = await pooled.session;
      if (!session) {
        this.#isUnsupported = true;
        break;
      }
      try {
        return await request(session, headers, signal, () => pooled.streams--);
      } catch (error) {
        if (!(error instanceof TurnedAwayError) || signal.aborted) {
          throw error;
        }
        this.#connections.delete(pooled);
        if (attempt === MAX_ATTEMPTS) {
          throw error;
        }
      }
    }
    return undefined;
  }

  #open(): Pooled {
    const pooled: Pooled = { streams: 0, session: this.#connect() };
    const retire = (): void => void this.#connections.delete(pooled);
    pooled.session.then(
      session =>
        session && keepAlive(session, () => pooled.streams === 0, retire),
      retire,
    );
    this.#connections.add(pooled);
    return pooled;
  }

  async #connect(): Promise<ClientHttp2Session | undefined> {
    const socket = await this.dial?.();
    // Offer both protocols, or a server with only HTTP/1.1 would abort the handshake.
    const options = { ...this.tls, socket, allowHTTP1: true };
    const session = connect(this.origin, options);
    const timer = setTimeout(() => giveUp(session), CONNECT_TIMEOUT_MS);
    session.unref();
    return new Promise<ClientHttp2Session | undefined>((resolve, reject) => {
      const fail = (error?: Error): void =>
        reject(new CallError(codeOf(error), true));
      session.on('error', fail).once('close', fail);
      session.once('connect', (_, secure: Socket) => {
        // After a GOAWAY, Node sends no more pings, and only this notices a dead peer.
        secure.setKeepAlive(true, PING_INTERVAL_MS);
        resolve(
          session.alpnProtocol === 'h2' ? session : void session.destroy(),
        );
      });
    }).finally(() => clearTimeout(timer));
  }
}

/** A watch may be quiet for minutes, so pings are how a dead peer is noticed. A connection without watches is closed. */
function keepAlive(
  session: ClientHttp2Session,
  isUnused: () => boolean,
  retire: () => void,
): void {
  let isAnswered = true;
  const pings = setInterval(() => {
    if (isUnused()) {
      retire();
      session.close();
    } else if (!isAnswered) {
      giveUp(session);
    } else if (!session.closed && !session.destroyed) {
      isAnswered = false;
      session.ping(() => (isAnswered = true));
    }
  }, PING_INTERVAL_MS).unref();
  session.once('goaway', retire).once('close', () => {
    clearInterval(pings);
    retire();
  });
}

function giveUp(session: ClientHttp2Session): void {
  session.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' }));
}

function request(
  session: ClientHttp2Session,
  headers: OutgoingHttpHeaders,
  signal: AbortSignal,
  onClose: () => void,
): Promise<WatchAnswer> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown, isTurnedAway: boolean): void =>
      reject(
        new (isTurnedAway ? TurnedAwayError : CallError)(codeOf(error), false),
      );
    try {
      const stream = session.request(headers, { signal });
      // Node closes the session on GOAWAY, and fails a stream that it had not yet sent with another code.
      const isTurnedAway = (): boolean =>
        stream.rstCode === constants.NGHTTP2_REFUSED_STREAM || session.closed;
      const body = new PassThrough()
        .on('error', () => {})
        .once('close', () => stream.destroy());
      stream.on('error', error => {
        fail(error, isTurnedAway());
        body.destroy(error);
      });
      stream.once('close', () => {
        onClose();
        fail(undefined, isTurnedAway());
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
      onClose();
      fail(error, session.closed || session.destroyed);
    }
  });
}

/** Without an error, the connection was closed. */
function codeOf(error: unknown): string {
  const { code, name } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  return code ?? name ?? 'ECONNRESET';
}
