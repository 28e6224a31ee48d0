import { WebSocket } from 'ws';
import { CHANNELS_V5 } from '../../core/gateway';

const CLOSE_DEADLINE_MS = 2000;
/** How long a command may be quiet after its input has ended, before it is taken to be waiting for that end. */
const END_OF_INPUT_MS = 10_000;

/** The socket to the API server, and what differs between the versions of its protocol. */
export class ClusterLeg {
  /** If false, a command cannot be told that its input has ended, other than by closing the socket. */
  readonly canEndInput: boolean;
  #hasSpoken = false;
  #endOfInput: NodeJS.Timeout | undefined;

  constructor(readonly socket: WebSocket) {
    this.canEndInput = socket.protocol === CHANNELS_V5;
    socket.on('message', () => {
      this.#hasSpoken = true;
      this.#endOfInput?.refresh();
    });
    socket.once('close', () => clearTimeout(this.#endOfInput));
  }

  /** Calls `isStuck` if the command, which has been sent all of its input, neither prints nor exits. */
  awaitExit(isStuck: () => void): void {
    this.#endOfInput ??= setTimeout(() => {
      if (this.socket.isPaused || this.socket.bufferedAmount > 0) {
        this.#endOfInput?.refresh();
      } else {
        isStuck();
      }
    }, END_OF_INPUT_MS).unref();
  }

  /**
   * Keeps gateways from closing a quiet socket. While output may be on its way there is no ping: if the runtime has
   * closed its end, the reset would discard that output. No pong is waited for, since the API server answers none while
   * the command leaves its input unread.
   */
  beat(): void {
    if (!this.#hasSpoken && !this.socket.isPaused) {
      this.socket.ping();
    }
    this.#hasSpoken = false;
  }

  /** Closes gracefully, so that the client's last input still arrives. */
  close(): void {
    const { socket } = this;
    socket.resume();
    socket.close(1000);
    setTimeout(() => socket.terminate(), CLOSE_DEADLINE_MS).unref();
  }
}
