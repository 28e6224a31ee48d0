import { createHmac, hash } from 'node:crypto';
import { AuditSettings } from '../../config/auditSettings';
import { ColumnValues, ENTRY_COLUMNS, StoredEntry } from '../auditEntries';

const NO_KEY = 'none';

/** A place in the chain. */
export interface Link {
  seq: number;
  hash: string;
}

export function formatLink(link: Link): string {
  return `${link.seq}:${link.hash}`;
}

/** Hashes entries, each together with the one before it. A hash is `<key id>.<hex>`, so that keys can rotate. */
export class ChainKeys {
  readonly #keys = new Map<string, string>();
  readonly #currentId: string;
  readonly #unkeyedThrough: number;

  constructor({
    key,
    previousKeys = [],
    unkeyedThrough = 0,
  }: Partial<Pick<AuditSettings, 'key' | 'previousKeys' | 'unkeyedThrough'>>) {
    for (const known of key ? [key, ...previousKeys] : previousKeys) {
      this.#keys.set(idOf(known), known);
    }
    this.#currentId = key ? idOf(key) : NO_KEY;
    // An unkeyed hash can be forged, so app-config, not the database, says up to which entry such hashes are accepted.
    this.#unkeyedThrough = key ? unkeyedThrough : Infinity;
  }

  link(previous: Link, seq: number, entry: ColumnValues): Link {
    return { seq, hash: this.#hash(this.#currentId, previous, seq, entry) };
  }

  check(
    previous: Link,
    entry: StoredEntry,
  ): 'matches' | 'differs' | 'unkeyed' | 'unknown-key' {
    const id = entry.hash?.match(/^(none|[0-9a-f]{8})\./)?.[1];
    if (!id) {
      return 'differs';
    }
    if (id !== NO_KEY && !this.#keys.has(id)) {
      return 'unknown-key';
    }
    if (entry.hash !== this.#hash(id, previous, Number(entry.seq), entry)) {
      return 'differs';
    }
    const lacksKey = id === NO_KEY && Number(entry.seq) > this.#unkeyedThrough;
    return lacksKey ? 'unkeyed' : 'matches';
  }

  #hash(id: string, previous: Link, seq: number, entry: ColumnValues): string {
    const text = JSON.stringify([
      previous.seq,
      previous.hash,
      seq,
      filledColumns(entry),
    ]);
    const key = this.#keys.get(id);
    const digest = key
      ? createHmac('sha256', key).update(text).digest('hex')
      : hash('sha256', text);
    return `${id}.${digest}`;
  }
}

function idOf(key: string): string {
  return createHmac('sha256', key).update('key id').digest('hex').slice(0, 8);
}

/**
 * The same for a row as it is written and as either database gives it back. Empty columns are left out, so that one
 * that is added later, at the end, changes no older hash.
 */
function filledColumns(entry: ColumnValues): Record<string, string> {
  const filled: Record<string, string> = {};
  for (const column of ENTRY_COLUMNS) {
    const value = entry[column];
    if (value !== null && value !== undefined) {
      filled[column] = String(
        typeof value === 'boolean' ? Number(value) : value,
      );
    }
  }
  return filled;
}
