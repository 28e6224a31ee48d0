import type { AuditEvent } from '@periscope/plugin-periscope-node';
import { Knex } from 'knex';
import { AUDIT_TABLE, IntentColumns, StoredEntry } from '../auditEntries';
import { formatLink } from '../chain/ChainKeys';
import { readChain } from '../chain/chainState';
import { readEntries } from '../chain/readEntries';
import { recordAsOf } from '../toRecord';

const MAX_EVENTS = 100;
const MAX_BYTES = 1024 * 1024;

export interface Batch {
  /** Empty if none of the entries that were read belongs to a record. */
  events: AuditEvent[];
  /** Where the cursor goes once the sink has the events. */
  throughSeq: number;
  /** The entries after the cursor that retention had already removed. */
  missed: number;
  /** Whether more entries follow this batch. */
  isFull: boolean;
}

/** The events after a cursor. Entries commit in the order of their numbers, so none can appear behind a cursor later. */
export async function readBatch(knex: Knex, afterSeq: number): Promise<Batch> {
  const { head, expired } = await readChain(knex);
  const start = Math.max(afterSeq, expired.seq);
  const entries = await readEntries(knex, start, head.seq, MAX_EVENTS);
  const intents = await intentsOf(knex, entries);
  const batch = {
    events: [] as AuditEvent[],
    throughSeq: entries.length > 0 ? start : Math.max(start, head.seq),
    missed: afterSeq > 0 ? start - afterSeq : 0,
  };
  // The brackets and commas of the array count too.
  let bytes = 1;
  for (const entry of entries) {
    const event = eventOf(entry, intents.get(entry.record_id));
    if (event) {
      bytes += Buffer.byteLength(JSON.stringify(event)) + 1;
      if (bytes > MAX_BYTES && batch.events.length > 0) {
        break;
      }
      batch.events.push(event);
    }
    batch.throughSeq = Number(entry.seq);
  }
  return { ...batch, isFull: batch.throughSeq < head.seq };
}

async function intentsOf(
  knex: Knex,
  entries: StoredEntry[],
): Promise<Map<string, IntentColumns>> {
  const intents = new Map<string, IntentColumns>(
    entries
      .filter(entry => entry.phase === 'intent')
      .map(intent => [intent.record_id, intent]),
  );
  const earlier = entries.map(e => e.record_id).filter(id => !intents.has(id));
  if (earlier.length > 0) {
    const found: IntentColumns[] = await knex(AUDIT_TABLE)
      .where({ phase: 'intent' })
      .whereIn('record_id', earlier);
    found.forEach(intent => intents.set(intent.record_id, intent));
  }
  return intents;
}

/** Undefined for retention's own entries, and for an outcome whose intent expired before the sink was added. */
function eventOf(
  entry: StoredEntry,
  intent: IntentColumns | undefined,
): AuditEvent | undefined {
  if (!intent || entry.phase === 'expiry') {
    return undefined;
  }
  const sequence = Number(entry.seq);
  return {
    key: `${entry.record_id}:${entry.phase}`,
    sequence,
    phase: entry.phase,
    time: new Date(Number(entry.time_ms)).toISOString(),
    head: formatLink({ seq: sequence, hash: entry.hash ?? '' }),
    record: recordAsOf(intent, entry.phase === 'outcome' ? entry : undefined),
  };
}
