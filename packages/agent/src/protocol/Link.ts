import { SessionOptions } from 'node:http2';
import { Duplex } from 'node:stream';
import { WebSocket } from 'ws';

const MAX_MESSAGE_BYTES = 128 * 1024;
const MAX_UNREAD_MESSAGES = 50_000;
const BEAT_MS = 2500;
const MAX_SILENT_BEATS = 3;

/** The WebSocket's options, for both ends of a tunnel. */
export const LINK_OPTIONS = {
  maxPayload: MAX_MESSAGE_BYTES,
  perMessageDeflate: false,
};

/** The flow-control window that all calls share. A call whose reader stalls uses up only its own, smaller window. */
export const WINDOW_BYTES = 8 * 1024 * 1024;

/** The maximum number of concurrent calls on one tunnel. Further calls wait. */
export const MAX_CALLS_A_TUNNEL = 10_000;

/** The HTTP/2 session's options, for both ends of a tunnel. */
export const SESSION_OPTIONS: SessionOptions = {
  settings: {
    enablePush: false,
    initialWindowSize: 512 * 1024,
    maxConcurrentStreams: MAX_CALLS_A_TUNNEL,
  },
  // In MB. With Node's default of 10, a few stalled readers would cause every new call to be rejected.
  maxSessionMemory: 1024,
  // Each of a user's groups is a header, and Node's own limit is 128.
  maxHeaderListPairs: 2048,
};

/** A WebSocket's binary messages as a stream of bytes, which ends when the other side falls silent. */
export class Link extends Duplex {
  /** When the other side was last heard. */
  heardAt = Date.now();
  #silentBeats = 0;
  #unreadMessages = 0;
  readonly #beat = setInterval(() => this.#checkPulse(), BEAT_MS).unref();

  constructor(private readonly socket: WebSocket) {
    // Larger than the window: Node's HTTP/2 stops reading while it writes, so two paused sides would deadlock.
    super({ readableHighWaterMark: 2 * WINDOW_BYTES });
    const heard = (): void => {
      this.heardAt = Date.now();
      this.#silentBeats = 0;
    };
    socket
      .on('message', (data, isBinary) => {
        heard();
        if (isBinary) {
          this.#take(data as Buffer);
        }
      })
      .on('ping', heard)
      .on('pong', heard)
      .on('error', error => this.destroy(withoutCode(error)))
      .on('close', code =>
        this.destroy(new Error(`the connection was closed (${code})`)),
      );
    this.on('error', () => {});
  }

  /** Whether a heartbeat ping has gone unanswered. */
  get isQuiet(): boolean {
    return this.#silentBeats > 1;
  }

  _read(): void {
    this.socket.resume();
  }

  _writev(
    chunks: Array<{ chunk: Buffer }>,
    done: (error?: Error | null) => void,
  ): void {
    const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk));
    let at = 0;
    for (; bytes.length - at > MAX_MESSAGE_BYTES; at += MAX_MESSAGE_BYTES) {
      this.socket.send(bytes.subarray(at, at + MAX_MESSAGE_BYTES));
    }
    this.socket.send(bytes.subarray(at), error =>
      done(error && withoutCode(error)),
    );
  }

  _final(done: () => void): void {
    this.socket.close(1000);
    done();
  }

  _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.#beat);
    this.socket.terminate();
    done(error);
  }

  #take(bytes: Buffer): void {
    this.#unreadMessages =
      this.readableLength > 0 ? this.#unreadMessages + 1 : 0;
    if (this.#unreadMessages > MAX_UNREAD_MESSAGES) {
      this.destroy(new Error('the other side sends, and does not read'));
      return;
    }
    // A message is a view of a larger buffer. Copy a small one, or it would keep that buffer alive while it waits.
    const isSliver =
      this.#unreadMessages > 0 && bytes.length < bytes.buffer.byteLength / 2;
    if (!this.push(isSliver ? Buffer.from(bytes) : bytes)) {
      this.socket.pause();
    }
  }

  /** Counted in beats rather than by the clock, so that a stall of this process is not blamed on the other. */
  #checkPulse(): void {
    if (++this.#silentBeats > MAX_SILENT_BEATS) {
      this.destroy(new Error('the connection went silent'));
    } else {
      this.socket.ping();
    }
  }
}

/** After a GOAWAY, Node treats ECONNRESET as a clean end, so truncated responses would look complete. */
function withoutCode({ message }: Error): Error {
  return new Error(message);
}
