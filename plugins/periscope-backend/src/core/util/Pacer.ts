import { yieldToOthers } from './yieldToOthers';

const SLICE_MS = 5;

/** Lets a long loop give the event loop back every few milliseconds. */
export class Pacer {
  #since = performance.now();

  async pauseIfDue(): Promise<void> {
    if (performance.now() - this.#since >= SLICE_MS) {
      await yieldToOthers();
      this.#since = performance.now();
    }
  }
}
