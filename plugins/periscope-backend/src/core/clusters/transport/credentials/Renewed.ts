/** However calls fail, a file is not read, a plugin run or AWS asked more often than this. */
const MIN_LIFE_MS = 2000;

/** Caches one value for the lifetime that comes with it. Concurrent callers share its renewal. */
export class Renewed<T> {
  #current: Promise<T> | undefined;
  #loadedAt = 0;
  #expiresAt = 0;

  constructor(
    private readonly load: () => Promise<{ value: T; lifeMs: number }>,
  ) {}

  get(): Promise<T> {
    if (!this.#current || Date.now() >= this.#expiresAt) {
      this.#loadedAt = this.#expiresAt = Infinity;
      this.#current = this.#renew();
    }
    return this.#current;
  }

  forget(): void {
    this.#expiresAt = Math.min(this.#expiresAt, this.#loadedAt + MIN_LIFE_MS);
  }

  async #renew(): Promise<T> {
    let lifeMs = 0;
    try {
      const loaded = await this.load();
      lifeMs = loaded.lifeMs;
      return loaded.value;
    } finally {
      this.#loadedAt = Date.now();
      this.#expiresAt = this.#loadedAt + Math.max(lifeMs, MIN_LIFE_MS);
    }
  }
}

/** How long to keep something that expires: up to `mostMs`, and with a margin for the call that carries it. */
export function lifeUntil(expiry: Date | undefined, mostMs: number): number {
  const left = expiry ? expiry.getTime() - Date.now() : Infinity;
  return Math.min(mostMs, left - Math.min(60_000, left / 2));
}
