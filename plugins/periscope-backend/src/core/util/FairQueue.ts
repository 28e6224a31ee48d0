import { HttpError } from './HttpError';

export interface FairQueueLimits {
  /** The limit for all users together. */
  running: number;
  /** Below `running`, this keeps a place free for others whatever one user does. */
  runningPerUser: number;
  waitingPerUser: number;
  waitingBytesPerUser?: number;
  /** The work, in the plural, for the error that a user gets at the limits. */
  what: string;
}

interface Share {
  running: number;
  waiting: Array<() => void>;
  waitingBytes: number;
}

/** Runs a few jobs at a time. Users take turns, so one user's backlog does not delay another's work. */
export class FairQueue {
  /** In the order in which users get their next turn. */
  readonly #shares = new Map<string, Share>();
  #running = 0;

  constructor(private readonly limits: FairQueueLimits) {}

  /** `bytes` is the memory that the work holds while it waits. Rejects with 429 if the user has too much waiting. */
  async run<T>(user: string, work: () => Promise<T>, bytes = 0): Promise<T> {
    const { waitingPerUser, waitingBytesPerUser = Infinity } = this.limits;
    const share = this.#shares.get(user) ?? {
      running: 0,
      waiting: [],
      waitingBytes: 0,
    };
    if (
      share.waiting.length >= waitingPerUser ||
      share.waitingBytes > waitingBytesPerUser
    ) {
      throw new HttpError(
        429,
        `You have too many ${this.limits.what} waiting. Try again when some have finished.`,
      );
    }
    this.#shares.set(user, share);
    share.waitingBytes += bytes;
    await new Promise<void>(start => {
      share.waiting.push(start);
      this.#startNext();
    });
    share.waitingBytes -= bytes;
    try {
      return await work();
    } finally {
      this.#running--;
      share.running--;
      this.#shares.delete(user);
      if (share.running > 0 || share.waiting.length > 0) {
        this.#shares.set(user, share);
      }
      this.#startNext();
    }
  }

  #startNext(): void {
    const { running, runningPerUser } = this.limits;
    for (const share of this.#shares.values()) {
      if (this.#running >= running) {
        return;
      }
      if (share.waiting.length > 0 && share.running < runningPerUser) {
        this.#running++;
        share.running++;
        share.waiting.shift()?.();
      }
    }
  }
}
