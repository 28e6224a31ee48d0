import { LRUCache } from 'lru-cache';

/** A bounded cache in which concurrent callers share one load, and a failure is not remembered. */
export class AsyncCache<T> {
  readonly #entries: LRUCache<string, Promise<T>>;

  constructor(
    private readonly options: {
      maxEntries: number;
      ttlMs: number;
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
  }

  get(key: string, load: () => Promise<T>): Promise<T> {
    const cached = this.#entries.get(key);
    if (cached) {
      return cached;
    }
    const loading = load();
    this.#entries.set(key, loading);
    const isCurrent = (): boolean => this.#entries.peek(key) === loading;
    loading.then(
      value => {
        if (this.options.isProvisional?.(value) && isCurrent()) {
          this.#entries.set(key, loading, { ttl: 1000 });
        }
      },
      () => isCurrent() && this.#entries.delete(key),
    );
    return loading;
  }
}
