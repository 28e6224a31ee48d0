import { Knex } from 'knex';
import {
  AUDIT_TABLE,
  Entry,
  ENTRY_COLUMNS,
  TERMS_TABLE,
} from '../auditEntries';
import { insertRows } from '../insertRows';
import { OPEN_TERM } from '../search/searchTerms';
import { ChainKeys } from './ChainKeys';
import { ChainState, moveHead } from './chainState';

export interface Appendable {
  entry: Entry;
  /** What its record can be searched by from now on, besides what it already could. */
  terms: string[];
  /** For an outcome: the place of its intent. */
  intentSeq?: number;
}

const ROW_COLUMNS = ['seq', 'hash', ...ENTRY_COLUMNS];

/** Gives each entry's place. The transaction must hold the chain's lock. */
export async function appendEntries(
  transaction: Knex.Transaction,
  chain: ChainState,
  keys: ChainKeys,
  batch: Appendable[],
): Promise<number[]> {
  let { head } = chain;
  const rows = batch.map(({ entry }, index) => {
    head = keys.link(head, chain.lastSeq + 1 + index, entry);
    return { ...entry, ...head };
  });
  await insertRows(transaction, AUDIT_TABLE, ROW_COLUMNS, rows);
  await insertTerms(
    transaction,
    batch.map(({ terms, intentSeq }, index) => ({
      terms,
      seq: intentSeq ?? rows[index].seq,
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
  return rows.map(({ seq }) => seq);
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
