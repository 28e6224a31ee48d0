import { Knex } from 'knex';
import { AUDIT_TABLE } from './auditEntries';

const MAX_BATCH = 100;

interface Waiting {
  entry: object;
  resolve(): void;
  reject(error: unknown): void;
}

/** Appends entries. Those that arrive together share a commit, which is most of what a record costs. */
export class EntryQueue {
  readonly #waiting: Waiting[] = [];
  #isScheduled = false;

  constructor(private readonly knex: Knex) {}

  /** Resolves once the entry is committed. */
  append(entry: object): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ entry, resolve, reject });
      if (!this.#isScheduled) {
        this.#isScheduled = true;
        setImmediate(() => this.#flush());
      }
    });
  }

  #flush(): void {
    this.#isScheduled = false;
    // No batch waits for another, so one connection that hangs holds back no later record.
    while (this.#waiting.length > 0) {
      void this.#insert(this.#waiting.splice(0, MAX_BATCH));
    }
  }

  async #insert(batch: Waiting[]): Promise<void> {
    try {
      await this.knex(AUDIT_TABLE).insert(batch.map(({ entry }) => entry));
      batch.forEach(({ resolve }) => resolve());
    } catch (error) {
      if (batch.length === 1) {
        batch[0].reject(error);
      } else {
        // One entry that the database refuses must not fail the others.
        await Promise.all(batch.map(one => this.#insert([one])));
      }
    }
  }
}
