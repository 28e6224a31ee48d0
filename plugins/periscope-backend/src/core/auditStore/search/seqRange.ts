import { Knex } from 'knex';
import { AUDIT_TABLE } from '../auditEntries';
import { readChain } from '../chain/chainState';

/** How far the clocks of replicas may differ before a search by time misses records at the ends of its range. */
const CLOCK_SKEW_MS = 10 * 60 * 1000;

/** The inclusive range of sequence numbers that contains every record of this time range. */
export async function seqRange(
  knex: Knex,
  { from, to }: { from?: number; to?: number },
): Promise<[number, number]> {
  const { expired, lastSeq } = await readChain(knex);
  const first = from === undefined ? 0 : await edge(knex, 'min', from);
  const last = to === undefined ? lastSeq : await edge(knex, 'max', to);
  // Expired entries are not verified, so they are hidden even before they are deleted.
  return [Math.max(expired.seq + 1, first ?? lastSeq + 1), last ?? 0];
}

async function edge(
  knex: Knex,
  end: 'min' | 'max',
  timeMs: number,
): Promise<number | undefined> {
  const [inside, nearby] =
    end === 'min'
      ? ['>=', `<= nearest + ${CLOCK_SKEW_MS}`]
      : ['<=', `>= nearest - ${CLOCK_SKEW_MS}`];
  const intents = `${AUDIT_TABLE} where phase = 'intent' and time_ms ${inside} :timeMs`;
  // "+ 0" keeps the planners from walking the chain from one end until they meet the time.
  const sql = `(select ${end}(seq + 0) from ${intents} and time_ms ${nearby}) as seq
    from (select ${end}(time_ms) as nearest from ${intents}) as found`;
  const [row]: Array<{ seq: number | string | null }> = await knex.select(
    knex.raw(sql, { timeMs }),
  );
  return row.seq ? Number(row.seq) : undefined;
}
