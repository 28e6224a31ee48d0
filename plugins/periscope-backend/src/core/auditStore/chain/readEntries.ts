import { Knex } from 'knex';
import { AUDIT_TABLE, OutcomeColumns, StoredEntry } from '../auditEntries';
import { searchTerms } from '../search/searchTerms';

const BATCH_SIZE = 500;

/** The next entries in the chain's order. */
export function readEntries(
  knex: Knex,
  afterSeq: number,
  throughSeq: number,
  limit = BATCH_SIZE,
): Promise<StoredEntry[]> {
  return knex(AUDIT_TABLE)
    .where('seq', '>', afterSeq)
    .where('seq', '<=', throughSeq)
    .orderBy('seq')
    .limit(limit);
}

/** The expected search terms of the records that begin among these entries. */
export async function termsDue(
  knex: Knex,
  entries: StoredEntry[],
): Promise<Array<{ seq: number; id: string; terms: string[] }>> {
  const intents = entries.filter(entry => entry.phase === 'intent');
  const outcomes = new Map<string, OutcomeColumns>(
    entries
      .filter(entry => entry.phase === 'outcome')
      .map(entry => [entry.record_id, entry]),
  );
  const later = intents.map(i => i.record_id).filter(id => !outcomes.has(id));
  if (later.length > 0) {
    const found: OutcomeColumns[] = await knex(AUDIT_TABLE)
      .where({ phase: 'outcome' })
      .whereIn('record_id', later);
    found.forEach(entry => outcomes.set(entry.record_id, entry));
  }
  return intents.map(intent => ({
    seq: Number(intent.seq),
    id: intent.record_id,
    terms: searchTerms(intent, outcomes.get(intent.record_id)),
  }));
}
