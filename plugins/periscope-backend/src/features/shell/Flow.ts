import { WebSocket } from 'ws';
import { Spool } from './Spool';

const MAX_BUFFERED_BYTES = 256 * 1024;

/** One direction of a relay. It stops reading from one socket while the other is behind. */
export class Flow {
  /** Whether the sender has ever been made to wait. */
  hasPaused = false;
  #isHeld = false;

  constructor(
    private readonly from: WebSocket,
    private readonly to: WebSocket,
    private readonly spool?: Spool,
  ) {}

  send(data: Buffer): void {
    const release = this.spool?.add(data);
    this.to.send(data, { binary: true }, () => {
      release?.();
      this.#adjust();
    });
    this.#adjust();
  }

  /** At the receiver's own request. */
  hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
    this.#adjust();
  }

  #adjust(): void {
    const isBehind =
      this.#isHeld ||
      (this.to.bufferedAmount > MAX_BUFFERED_BYTES &&
        (this.spool?.isFull ?? true));
    if (isBehind && this.to.readyState === WebSocket.OPEN) {
      this.hasPaused = true;
      this.from.pause();
    } else if (this.from.isPaused) {
      this.from.resume();
    }
  }
}
