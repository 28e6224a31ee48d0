import { setTimeout as sleep } from 'node:timers/promises';

/** Exponential backoff with jitter, so that open pages do not all return to a restarted server at once. */
export class Backoff {
  #nextMs = 0;
  #triedAt = Date.now();

  constructor(
    private readonly firstMs: number,
    /** An attempt that lasts longer than this counts as a success, and resets the backoff. */
    private readonly longestMs: number,
  ) {}

  /** Ends early, and without an error, when the signal does. */
  async pause(signal: AbortSignal, atMostMs = this.longestMs): Promise<void> {
    const hasWorked = Date.now() - this.#triedAt > this.longestMs;
    const ms = Math.min(atMostMs, (!hasWorked && this.#nextMs) || this.firstMs);
    this.#nextMs = ms * 2;
    await sleep(ms * (0.5 + Math.random() / 2), undefined, { signal }).catch(
      () => {},
    );
    this.#triedAt = Date.now();
  }
}
