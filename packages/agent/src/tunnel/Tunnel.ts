import {
  IncomingHttpHeaders,
  performServerHandshake,
  ServerHttp2Session,
  ServerHttp2Stream,
} from 'node:http2';
import { WebSocket } from 'ws';
import { readMessage, replicasNow, Welcome } from '../protocol/handshake';
import { Link, SESSION_OPTIONS, WINDOW_BYTES } from '../protocol/Link';
import { Forwarder } from './Forwarder';

/**
 * The portal ends a watch by resetting its stream, and by default HTTP/2 treats a thousand resets at once as an attack.
 */
const RESETS = { streamResetBurst: 100_000, streamResetRate: 10_000 };

/** The agent's end of one tunnel, to one of the portal's replicas. The agent dialled, but it is the HTTP/2 server. */
export class Tunnel {
  readonly key: string;
  /** The portal's live replicas, as this tunnel's replica last listed them. */
  replicas: string[];
  /** Resolves with the cause when the tunnel closes. */
  readonly closed: Promise<string>;
  readonly #session: ServerHttp2Session;

  constructor(
    socket: WebSocket,
    readonly replica: string,
    welcome: Welcome,
    forwarder: Forwarder,
  ) {
    this.key = welcome.key;
    this.replicas = welcome.replicas;
    socket.on('message', (data, isBinary) => {
      const news = isBinary ? undefined : readMessage(replicasNow, data);
      this.replicas = news?.replicas ?? this.replicas;
    });

    const link = new Link(socket);
    this.#session = performServerHandshake(link, {
      ...SESSION_OPTIONS,
      ...RESETS,
    });
    this.#session.setLocalWindowSize(WINDOW_BYTES);
    this.#session
      .on('error', error => link.destroy(error))
      .on('close', () => link.destroy())
      .on(
        'stream',
        (
          stream: ServerHttp2Stream,
          head: IncomingHttpHeaders,
          _flags: number,
          rawHeaders: string[] = [],
        ) => forwarder.serve(stream, head, rawHeaders),
      );
    this.closed = new Promise(resolve =>
      link.once('close', () => {
        this.#session.destroy();
        resolve(link.errored?.message ?? 'it was closed');
      }),
    );
  }

  /** False after a GOAWAY from either end. Open watches may then keep it from closing for minutes. */
  get takesCalls(): boolean {
    return !this.#session.closed && !this.#session.destroyed;
  }

  /** Takes no new call, and lets the open ones finish. */
  close(): void {
    this.#session.close();
  }
}
