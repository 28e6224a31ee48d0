import { Knex } from 'knex';
import { insertRows } from '../../database/insertRows';
import {
  AUDIT_TABLE,
  Entry,
  ENTRY_COLUMNS,
  TERMS_TABLE,
} from '../auditEntries';
import { OPEN_TERM } from '../search/searchTerms';
import { ChainKeys, Link } from './ChainKeys';
import { ChainState, moveHead } from './chainState';

export interface Appendable {
  entry: Entry;
  /** The search terms to add to the entry's record. */
  terms: string[];
  /** For an outcome: the sequence number of its intent. */
  intentSeq?: number;
  /** For an intent: its outcome, if that is to be stored in the same commit. */
  outcome?: Entry;
}

const ROW_COLUMNS = ['seq', 'hash', ...ENTRY_COLUMNS];

/** Returns each entry's sequence number. The transaction must hold the chain's lock. */
export async function appendEntries(
  transaction: Knex.Transaction,
  chain: ChainState,
  keys: ChainKeys,
  batch: Appendable[],
): Promise<number[]> {
  let { head } = chain;
  const rows: Array<Entry & Link> = [];
  const places = batch.map(({ entry, outcome }) => {
    const place = chain.lastSeq + 1 + rows.length;
    for (const one of outcome ? [entry, outcome] : [entry]) {
      head = keys.link(head, chain.lastSeq + 1 + rows.length, one);
      rows.push({ ...one, ...head });
    }
    return place;
  });
  await insertRows(transaction, AUDIT_TABLE, ROW_COLUMNS, rows);
  await insertTerms(
    transaction,
    batch.map(({ terms, intentSeq }, index) => ({
      terms,
      seq: intentSeq ?? places[index],
    })),
  );
  const closed = batch.flatMap(({ intentSeq }) => intentSeq ?? []);
  if (closed.length > 0) {
    await transaction(TERMS_TABLE)
      .where({ term: OPEN_TERM })
      .whereIn('seq', closed)
      .delete();
  }
  await moveHead(transaction, head);
  return places;
}

export function insertTerms(
  knex: Knex,
  records: Array<{ seq: number; terms: string[] }>,
): Promise<void> {
  return insertRows(
    knex,
    TERMS_TABLE,
    ['term', 'seq'],
    records.flatMap(({ seq, terms }) => terms.map(term => ({ term, seq }))),
  );
}
