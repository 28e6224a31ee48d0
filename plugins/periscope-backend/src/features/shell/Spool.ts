const MAX_BYTES_A_COMMAND = 32 * 1024 * 1024;
const MAX_BYTES_IN_ALL = 128 * 1024 * 1024;
/** What a waiting message costs besides its bytes, so that tiny messages are bounded too. */
const MESSAGE_OVERHEAD_BYTES = 1024;

/** The memory that this backend's commands share for output that their clients have not yet read. */
export class SpoolBudget {
  usedBytes = 0;
}

/** Counts one command's waiting output, which lets it be read from the cluster ahead of a slow client. */
export class Spool {
  #usedBytes = 0;

  constructor(private readonly budget: SpoolBudget) {}

  get isFull(): boolean {
    return (
      this.#usedBytes > MAX_BYTES_A_COMMAND ||
      this.budget.usedBytes > MAX_BYTES_IN_ALL
    );
  }

  /** Returns what to call once the message has been sent, or never will be. */
  add(message: Buffer): () => void {
    const count = (bytes: number): void => {
      this.#usedBytes += bytes;
      this.budget.usedBytes += bytes;
    };
    const bytes = message.length + MESSAGE_OVERHEAD_BYTES;
    count(bytes);
    return () => count(-bytes);
  }
}
