import { WebSocket } from 'ws';

const MAX_BUFFERED_BYTES = 256 * 1024;

/** One direction of a relay. It stops reading from one socket while the other is behind. */
export class Flow {
  #isHeld = false;

  constructor(
    private readonly from: WebSocket,
    private readonly to: WebSocket,
  ) {}

  send(data: Buffer): void {
    this.to.send(data, { binary: true }, () => this.#adjust());
    this.#adjust();
  }

  /** At the receiver's own request. */
  hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
    this.#adjust();
  }

  #adjust(): void {
    const isBehind =
      this.#isHeld || this.to.bufferedAmount > MAX_BUFFERED_BYTES;
    if (isBehind && this.to.readyState === WebSocket.OPEN) {
      this.from.pause();
    } else if (this.from.isPaused) {
      this.from.resume();
    }
  }
}
