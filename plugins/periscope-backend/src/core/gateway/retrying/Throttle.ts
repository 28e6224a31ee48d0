import { LRUCache } from 'lru-cache';
import { Cluster } from '../../clusters/Cluster';

/** A throttle is lifted this long after the last 429. */
const LIFE_MS = 30_000;
const CALLS_AT_ONCE = 2;
/** A call that is slow to be answered lets the next one go after this long. */
const MAX_TURN_MS = 1000;
/** A call that has waited this long for its turn goes without one. */
const MAX_WAIT_MS = 5000;

// For the whole process, since `askEachCluster` reads them too. They hold nothing that a cluster has sent.
const throttles = new LRUCache<string, Throttle>({ max: 10_000, ttl: LIFE_MS });

/**
 * Sends a user's calls to a cluster a few at a time, once that cluster has answered one of them with 429.
 *
 * The API server doubles its `Retry-After`, up to 32 seconds, for as long as it rejects three calls a second. A screen
 * makes a dozen at once, so retries alone would soon wait longer than any user does. A priority level is chosen by the
 * impersonated identity, so one user's 429 slows no other user.
 */
export class Throttle {
  static of(cluster: Cluster, user: string): Throttle | undefined {
    return throttles.size > 0 ? throttles.get(keyOf(cluster, user)) : undefined;
  }

  static impose(cluster: Cluster, user: string): void {
    const throttle = Throttle.of(cluster, user) ?? new Throttle();
    throttles.set(keyOf(cluster, user), throttle);
  }

  #running = 0;
  /** In order of arrival. */
  readonly #waiting = new Set<() => void>();

  /** Resolves when the call may be sent, or the signal aborts. The caller must call the result to end its turn. */
  async takeTurn(signal: AbortSignal | undefined): Promise<() => void> {
    if (this.#running < CALLS_AT_ONCE || signal?.aborted) {
      this.#running++;
    } else {
      await this.#wait(signal);
    }
    let isOver = false;
    const end = (): void => {
      if (!isOver && --this.#running < CALLS_AT_ONCE) {
        this.#waiting.values().next().value?.();
      }
      isOver = true;
    };
    setTimeout(end, MAX_TURN_MS).unref();
    return end;
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise(resolve => {
      const go = (): void => {
        if (this.#waiting.delete(go)) {
          signal?.removeEventListener('abort', go);
          this.#running++;
          resolve();
        }
      };
      this.#waiting.add(go);
      signal?.addEventListener('abort', go);
      setTimeout(go, MAX_WAIT_MS).unref();
    });
  }
}

function keyOf({ name, endpoint }: Cluster, user: string): string {
  return JSON.stringify([name, endpoint.server, user]);
}
