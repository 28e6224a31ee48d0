import { LRUCache } from 'lru-cache';

const MAX_KEYS = 50_000;

/** A rate limit for each key: a burst at first, and then one more after each interval. */
export class TokenBuckets {
  /** When each bucket will be full again. */
  readonly #fullAt = new LRUCache<string, number>({ max: MAX_KEYS });

  constructor(private readonly limits: { burst: number; intervalMs: number }) {}

  /** Zero if there is a token now. */
  msUntilNext(key: string): number {
    const { burst, intervalMs } = this.limits;
    const fullAt = this.#fullAt.get(key) ?? -Infinity;
    return Math.max(0, fullAt - (burst - 1) * intervalMs - performance.now());
  }

  /** False if there was no token to take. */
  take(key: string): boolean {
    if (this.msUntilNext(key) > 0) {
      return false;
    }
    this.spend(key);
    return true;
  }

  /** Takes a token even if there is none, which makes the wait for the next one longer. */
  spend(key: string): void {
    const from = Math.max(this.#fullAt.get(key) ?? 0, performance.now());
    this.#fullAt.set(key, from + this.limits.intervalMs);
  }
}
