import { setTimeout as sleep } from 'node:timers/promises';

/** Pauses between tries. They double, and are partly random, so that every open page does not return to a restarted server at once. */
export class Backoff {
  #nextMs = 0;
  #triedAt = Date.now();

  constructor(
    private readonly firstMs: number,
    /** A try that lasts longer than this has worked, and the pauses start again. */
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
