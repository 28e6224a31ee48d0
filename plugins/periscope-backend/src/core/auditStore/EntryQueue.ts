import { Knex } from 'knex';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { withDeadline } from '../util/withDeadline';
import { Appendable, appendEntries } from './chain/appendEntries';
import { ChainKeys } from './chain/ChainKeys';
import { withChainLocked } from './chain/chainState';

const MAX_BATCH = 200;
/** SQLite commits on the event loop, and each label is a row. */
const MAX_TERMS_PER_BATCH = 1000;
const MAX_WAITING = 10_000;
/** After this, the next batch goes ahead on another connection. */
const BATCH_PATIENCE_MS = 4000;

interface Waiting extends Appendable {
  isWanted(): boolean;
  resolve(seq: number): void;
  reject(error: unknown): void;
}

/**
 * Appends entries in batches, since the commit is most of a record's cost. Entries that arrive during a commit share
 * the next one.
 */
export class EntryQueue {
  readonly #waiting: Waiting[] = [];
  #isDraining = false;

  constructor(
    private readonly knex: Knex,
    private readonly keys: ChainKeys,
  ) {}

  /**
   * Resolves with the entry's sequence number once it is committed. An entry that is no longer wanted by its turn is
   * dropped.
   */
  append(item: Appendable, isWanted = (): boolean => true): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= MAX_WAITING) {
        throw new Error(`${MAX_WAITING} entries are waiting for the database`);
      }
      this.#waiting.push({ ...item, isWanted, resolve, reject });
      if (!this.#isDraining) {
        void this.#drain();
      }
    });
  }

  async #drain(): Promise<void> {
    this.#isDraining = true;
    while (this.#waiting.length > 0) {
      await nextTurn();
      const batch = this.#nextBatch();
      await withDeadline(this.#commit(batch), BATCH_PATIENCE_MS).catch(
        () => {},
      );
    }
    this.#isDraining = false;
  }

  #nextBatch(): Waiting[] {
    let terms = 0;
    const last = this.#waiting.findIndex(
      (item, index) =>
        index === MAX_BATCH - 1 ||
        (terms += item.terms.length) >= MAX_TERMS_PER_BATCH,
    );
    return this.#waiting.splice(0, last < 0 ? MAX_BATCH : last + 1);
  }

  async #commit(batch: Waiting[]): Promise<void> {
    let wanted = batch;
    try {
      const places = await withChainLocked(this.knex, (transaction, chain) => {
        wanted = batch.filter(item => item.isWanted());
        return appendEntries(transaction, chain, this.keys, wanted);
      });
      wanted.forEach(({ resolve }, index) => resolve(places[index]));
    } catch (error) {
      if (wanted.length > 1 && isAboutData(error)) {
        // One entry that the database rejects must not fail the others.
        for (const one of wanted) {
          await this.#commit([one]);
        }
      } else {
        wanted.forEach(({ reject }) => reject(error));
      }
    }
    batch
      .filter(item => !wanted.includes(item))
      .forEach(({ reject }) => reject(new Error('Its caller had given up')));
  }
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

function isAboutData(error: unknown): boolean {
  return /^(2[23]...$|SQLITE_CONSTRAINT)/.test(codeOf(error));
}

/** This happens when a commit succeeded, but its response was lost. */
export function isAlreadyStored(error: unknown): boolean {
  const { constraint, message } = error as {
    constraint?: string;
    message?: string;
  };
  return codeOf(error) === '23505'
    ? constraint === 'audit_entries_record_id_phase_unique'
    : Boolean(
        message?.endsWith('audit_entries.record_id, audit_entries.phase'),
      );
}
