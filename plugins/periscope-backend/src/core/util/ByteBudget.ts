import { HttpError } from './HttpError';

/** Counts the bytes that users make the backend hold. Buffers are outside the heap, so nothing else bounds them. */
export class ByteBudget {
  readonly #heldByUser = new Map<string, number>();
  #held = 0;

  constructor(
    private readonly limits: {
      perUser: number;
      total: number;
      /** The things held, in the plural, for the error that a user gets at the limits. */
      what: string;
    },
  ) {}

  /** Throws 429 if there is no room. The caller must give the bytes back. */
  take(user: string, bytes: number): void {
    const { perUser, total, what } = this.limits;
    const own = (this.#heldByUser.get(user) ?? 0) + bytes;
    if (own > perUser) {
      throw new HttpError(
        429,
        `You have more than ${perUser >> 20} MiB of ${what} in progress. Try again when some have finished.`,
      );
    }
    // A user who holds little is served even when others have taken the rest.
    if (this.#held + bytes > total && own > perUser / 32) {
      throw new HttpError(
        429,
        `The backend is holding as many large ${what} as it can. Try again in a moment.`,
      );
    }
    this.#heldByUser.set(user, own);
    this.#held += bytes;
  }

  giveBack(user: string, bytes: number): void {
    const own = (this.#heldByUser.get(user) ?? 0) - bytes;
    this.#held -= bytes;
    if (own > 0) {
      this.#heldByUser.set(user, own);
    } else {
      this.#heldByUser.delete(user);
    }
  }
}
