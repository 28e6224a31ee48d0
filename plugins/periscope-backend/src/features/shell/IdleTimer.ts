const WARNING_MS = 60_000;
/** A timer takes no more than 24 days. */
const MAX_WAIT_MS = 60 * 60_000;

/** Warns a minute before the limit, or half way to a short one. */
export class IdleTimer {
  #activeAt = Date.now();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly limitMs: number,
    private readonly on: { warning(secondsLeft: number): void; idle(): void },
  ) {
    this.#check();
  }

  touch(): void {
    this.#activeAt = Date.now();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #check(warnedFor?: number): void {
    const activeAt = this.#activeAt;
    const leftMs = activeAt + this.limitMs - Date.now();
    const warningMs = Math.min(WARNING_MS, this.limitMs / 2);
    if (leftMs > warningMs) {
      this.#timer = setTimeout(
        () => this.#check(),
        Math.min(leftMs - warningMs, MAX_WAIT_MS),
      );
    } else if (warnedFor === activeAt) {
      this.on.idle();
    } else {
      this.on.warning(Math.ceil(warningMs / 1000));
      this.#timer = setTimeout(() => this.#check(activeAt), warningMs);
    }
  }
}
