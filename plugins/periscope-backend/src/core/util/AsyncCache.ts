import { LRUCache } from 'lru-cache';

interface Load<T> {
  value: Promise<T>;
  startedAt: number;
  /** Set once it has succeeded, and cleared when its one refresh begins. */
  mayRefresh?: boolean;
}

/** A bounded cache in which concurrent callers share one load, and a failure is not remembered. */
export class AsyncCache<T> {
  readonly #entries: LRUCache<string, Load<T>>;
  /** The loads that will replace entries which are about to expire. */
  readonly #refreshes = new Map<string, Load<T>>();

  constructor(
    private readonly options: {
      maxEntries: number;
      /** Counted from the start of the load. No older value is ever given. */
      ttlMs: number;
      /** An entry that is used this close to its expiry is loaded again in the background, so that no caller waits. */
      refreshAheadMs?: number;
      /** An answer that may only mean "not yet", which is kept for a second at most. */
      isProvisional?: (value: T) => boolean;
    },
  ) {
    this.#entries = new LRUCache({
      max: options.maxEntries,
      ttl: options.ttlMs,
    });
  }

  forget(key: string): void {
    this.#entries.delete(key);
    this.#refreshes.delete(key);
  }

  get(key: string, load: () => Promise<T>): Promise<T> {
    const start = (): Load<T> => ({
      startedAt: performance.now(),
      value: load(),
    });
    const cached = this.#entries.get(key);
    if (!cached) {
      return this.#store(key, this.#refreshes.get(key) ?? start());
    }
    const { refreshAheadMs = 0 } = this.options;
    if (cached.mayRefresh && this.#msLeft(cached) < refreshAheadMs) {
      cached.mayRefresh = false;
      this.#refresh(key, start());
    }
    return cached.value;
  }

  #store(key: string, entry: Load<T>): Promise<T> {
    this.#refreshes.delete(key);
    // To the LRU cache, a lifetime of zero would mean for ever.
    const ttl = Math.max(1, Math.floor(this.#msLeft(entry)));
    this.#entries.set(key, entry, { ttl });
    const isCurrent = (): boolean => this.#entries.peek(key) === entry;
    entry.value.then(
      value => {
        entry.mayRefresh = !this.options.isProvisional?.(value);
        if (!entry.mayRefresh && isCurrent()) {
          this.#entries.set(key, entry, { ttl: 1000 });
        }
      },
      () => isCurrent() && this.#entries.delete(key),
    );
    return entry.value;
  }

  #refresh(key: string, next: Load<T>): void {
    this.#refreshes.set(key, next);
    const isWanted = (): boolean => this.#refreshes.get(key) === next;
    next.value.then(
      () => isWanted() && void this.#store(key, next),
      () => isWanted() && this.#refreshes.delete(key),
    );
  }

  #msLeft({ startedAt }: Load<T>): number {
    return startedAt + this.options.ttlMs - performance.now();
  }
}
