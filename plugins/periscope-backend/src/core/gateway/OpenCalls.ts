import { ServiceUnavailableError } from '@backstage/errors';
import { setMaxListeners } from 'node:events';
import { finished, Readable } from 'node:stream';
import { Caller } from '../identity/Callers';
import { HttpError } from '../util/HttpError';
import { withDeadline } from '../util/withDeadline';

const MAX_CALLS_PER_USER = 256;
const RECHECK_INTERVAL_MS = 20_000;
const SHUTDOWN_DEADLINE_MS = 8000;

/** Keeps count of the calls under way, and ends the streams that may not go on. */
export class OpenCalls {
  readonly #countByUser = new Map<string, number>();
  readonly #unanswered = new Set<Promise<unknown>>();
  readonly #bodies = new Set<Readable>();
  readonly #closing = new AbortController();
  /** Aborts when a shutdown begins. */
  readonly closing = this.#closing.signal;

  constructor() {
    setMaxListeners(0, this.closing);
  }

  /** Runs work that a shutdown waits for. */
  async run<T>(user: string, work: () => Promise<T>): Promise<T> {
    this.#admit(user);
    const working = work();
    this.#unanswered.add(working);
    try {
      return await working;
    } finally {
      this.#unanswered.delete(working);
      this.#count(user, -1);
    }
  }

  /**
   * Counts an answer until its body ends. Aborts it if the user is locked, or if `isStillAllowed` returns false or
   * fails.
   */
  watch(
    caller: Caller,
    body: Readable,
    isStillAllowed: () => Promise<boolean>,
  ): void {
    const user = caller.user.ref;
    const stopWatching = caller.whenLocked(() => body.destroy());
    const recheck = setInterval(async () => {
      if (!(await isStillAllowed().catch(() => false))) {
        body.destroy();
      }
    }, RECHECK_INTERVAL_MS);
    this.#count(user, 1);
    this.#bodies.add(body);
    finished(body, () => {
      stopWatching();
      clearInterval(recheck);
      this.#bodies.delete(body);
      this.#count(user, -1);
    });
  }

  /** Lets writes finish and record their outcomes, then ends every stream. */
  async close(): Promise<void> {
    this.#closing.abort();
    await withDeadline(
      Promise.allSettled(this.#unanswered),
      SHUTDOWN_DEADLINE_MS,
    ).catch(() => {});
    // The answers that have just come get a turn to reach their clients.
    await new Promise(resolve => setTimeout(resolve, 50));
    this.#bodies.forEach(body => body.destroy());
  }

  #admit(user: string): void {
    if (this.closing.aborted) {
      throw new ServiceUnavailableError(
        'Periscope is shutting down, and sent nothing to the cluster. Try again.',
      );
    }
    if ((this.#countByUser.get(user) ?? 0) >= MAX_CALLS_PER_USER) {
      throw new HttpError(
        429,
        `You already have ${MAX_CALLS_PER_USER} calls to clusters open. Close some watches or log streams.`,
      );
    }
    this.#count(user, 1);
  }

  #count(user: string, change: number): void {
    const count = (this.#countByUser.get(user) ?? 0) + change;
    if (count > 0) {
      this.#countByUser.set(user, count);
    } else {
      this.#countByUser.delete(user);
    }
  }
}
