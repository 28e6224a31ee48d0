import { AuditOutcome, AuditRecord } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { AUDIT_TABLE, PENDING_FOR_MS, TERMS_TABLE } from '../auditEntries';
import { RecordRow, toRecord } from '../toRecord';
import { nameTerm, outcomeTerms, serviceTerms } from './searchTerms';
import { seqRange } from './seqRange';
import { AuditedService, whereTouches } from './whereTouches';
import { AuditReader, whereVisible } from './whereVisible';

export interface AuditFilter {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  requestId?: string;
  grant?: string;
  service?: AuditedService;
  /** Milliseconds since 1970, both included. */
  from?: number;
  to?: number;
}

export interface Found {
  /** Its place in the chain, which is also the cursor for what is older. */
  seq: number;
  record: AuditRecord;
}

export interface Tally {
  seq: number;
  timeMs: number;
  outcome: AuditOutcome;
}

const NAME = 'coalesce(outcome.name, intent.name)';
const OUTCOME = `coalesce(outcome.outcome, case when intent.time_ms > ? then 'pending' else 'unknown' end)`;
/** In the words of the index, or it would not apply. */
const IS_OF_GRANT = `substr(intent.details, 1, 10) = '{"grant":"' and substr(intent.details, 11, 36) = ?`;
const RECORD_COLUMNS = `intent.*, ${NAME} as final_name, outcome.status_code as final_status_code,
  outcome.reason as final_reason, outcome.details as final_details`;

/** The records that one reader may see and that match a filter, newest first, as of when the search began. */
export class RecordSearch {
  static async begin(
    knex: Knex,
    reader: AuditReader,
    filter: AuditFilter,
  ): Promise<RecordSearch> {
    return new RecordSearch(knex, reader, filter, await seqRange(knex, filter));
  }

  private constructor(
    private readonly knex: Knex,
    private readonly reader: AuditReader,
    private readonly filter: AuditFilter,
    private readonly range: [number, number],
  ) {}

  /** The same search, among the records of one request. */
  within(requestId: string): RecordSearch {
    const { knex, reader, filter, range } = this;
    return new RecordSearch(knex, reader, { ...filter, requestId }, range);
  }

  async records(limit: number, beforeSeq?: number): Promise<Found[]> {
    const rows = await this.#rows<RecordRow>(RECORD_COLUMNS, limit, beforeSeq);
    return rows.map(row => ({ seq: Number(row.seq), record: toRecord(row) }));
  }

  /** Just enough of each record to count it. */
  async tallies(limit: number, beforeSeq?: number): Promise<Tally[]> {
    const rows = await this.#rows<RecordRow>(
      'intent.seq, intent.time_ms',
      limit,
      beforeSeq,
    );
    return rows.map(row => ({
      seq: Number(row.seq),
      timeMs: Number(row.time_ms),
      outcome: row.final_outcome,
    }));
  }

  async #rows<Row extends { seq: number | string }>(
    columns: string,
    limit: number,
    beforeSeq = Infinity,
  ): Promise<Row[]> {
    const bySeq = new Map<number, Row>();
    let [first] = this.range;
    const last = Math.min(this.range[1], beforeSeq - 1);
    let newest: Row[] = [];
    for (const term of termsToSearch(this.filter) ?? [undefined]) {
      const rows: Row[] = await this.#query(columns, term, [first, last]).limit(
        limit,
      );
      rows.forEach(row => bySeq.set(Number(row.seq), row));
      newest = [...bySeq.values()]
        .sort((a, b) => Number(b.seq) - Number(a.seq))
        .slice(0, limit);
      // What is older than a full page need not be looked for under the other terms.
      first = Number(newest[limit - 1]?.seq ?? first);
    }
    return newest;
  }

  #query(
    columns: string,
    term: string | undefined,
    range: [number, number],
  ): Knex.QueryBuilder {
    const { knex, filter } = this;
    const pendingSince = Date.now() - PENDING_FOR_MS;
    const order = term ? 'term.seq' : 'intent.seq';
    // In SQLite, a cross join fixes which table leads.
    const query = term
      ? knex({ term: TERMS_TABLE })
          .joinRaw(`cross join ${AUDIT_TABLE} as intent`)
          .whereRaw('term.term = ? and intent.seq = term.seq', [term])
      : knex({ intent: AUDIT_TABLE });
    query
      .joinRaw(
        `left join ${AUDIT_TABLE} as outcome on outcome.record_id = intent.record_id and outcome.phase = 'outcome'
         and outcome.seq > intent.seq`,
      )
      .select(
        knex.raw(`${columns}, ${OUTCOME} as final_outcome`, [pendingSince]),
      )
      // Written so that the index by time, which is in another order, does not apply.
      .whereRaw(`intent.phase not in ('outcome', 'expiry')`)
      .whereBetween(order, range)
      .orderBy(order, 'desc');

    const conditions: Array<[string | number | undefined, string]> = [
      [filter.actor, 'intent.actor = ?'],
      [filter.verb, 'intent.verb = ?'],
      [filter.cluster, 'intent.cluster = ?'],
      [filter.namespace, 'intent.namespace = ?'],
      [filter.name, `${NAME} = ?`],
      [filter.requestId, 'intent.request_id = ?'],
      [filter.grant, IS_OF_GRANT],
      [filter.from, 'intent.time_ms >= ?'],
      [filter.to, 'intent.time_ms <= ?'],
    ];
    for (const [value, condition] of conditions) {
      if (value !== undefined) {
        query.whereRaw(condition, [value]);
      }
    }
    if (filter.outcome) {
      // PostgreSQL expects a bare comparison to match almost nothing, and would sort every candidate for one page.
      query.whereRaw(`coalesce(${OUTCOME} = ?, false)`, [
        pendingSince,
        filter.outcome,
      ]);
    }
    if (filter.service) {
      whereTouches(query, filter.service);
    }
    whereVisible(query, this.reader);
    return query;
  }
}

/** Reads on from one batch to the next, and lets other requests in between them. */
export async function* inBatches<T extends { seq: number }>(
  size: number,
  read: (limit: number, beforeSeq?: number) => Promise<T[]>,
  beforeSeq?: number,
): AsyncGenerator<T[]> {
  let batch = await read(size, beforeSeq);
  while (batch.length > 0) {
    yield batch;
    if (batch.length < size) {
      return;
    }
    await nextTurn();
    batch = await read(size, batch[batch.length - 1].seq);
  }
}

/** Those of the filter that is likely to match the fewest records. Without terms, the database picks an index. */
function termsToSearch({
  requestId,
  grant,
  name,
  service,
  outcome,
}: AuditFilter): string[] | undefined {
  if (requestId !== undefined || grant !== undefined) {
    return undefined;
  }
  if (name !== undefined) {
    return [nameTerm(name)];
  }
  const ofOutcome = outcome && outcomeTerms(outcome);
  const isRare = outcome === 'pending' || outcome === 'unknown';
  return (!isRare && service && serviceTerms(service)) || ofOutcome;
}
