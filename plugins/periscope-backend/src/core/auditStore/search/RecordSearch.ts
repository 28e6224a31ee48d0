import { AuditOutcome, AuditRecord } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { isSqlite } from '../../database/openDatabase';
import { reaches } from '../../identity/AccessPolicy';
import { FairQueue } from '../../util/FairQueue';
import { HttpError } from '../../util/HttpError';
import { yieldToOthers } from '../../util/yieldToOthers';
import { RecordRow, toRecord } from '../toRecord';
import { AuditFilter } from './AuditFilter';
import { Lead, leadsOf, placesUnder } from './leadsOf';
import { RECORD_COLUMNS, recordQuery } from './recordQuery';
import { seqRange } from './seqRange';
import { AuditReader } from './whereVisible';

export interface Found {
  /** The record's sequence number, which is also the cursor for older records. */
  seq: number;
  record: AuditRecord;
}

export interface Tally {
  seq: number;
  timeMs: number;
  outcome: AuditOutcome;
}

/**
 * SQLite runs on the event loop, so each statement scans a limited number of records. The limit adapts to how long
 * statements take.
 */
const WINDOW = { first: 64, max: 8192, targetMs: 8 };
const DEADLINE_MS = 30_000;

/** Searches share the database's connections with the records that every call waits for. */
const searches = new FairQueue({
  running: 3,
  runningPerUser: 1,
  waitingPerUser: 50,
  what: 'searches of the audit history',
});

/** The records that one reader may see and that match a filter, newest first, as of when the search began. */
export class RecordSearch {
  #window = WINDOW.first;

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

  /** The same search, with more filters. */
  narrowed(more: AuditFilter): RecordSearch {
    const { knex, reader, filter, range } = this;
    return new RecordSearch(knex, reader, { ...filter, ...more }, range);
  }

  /** Whether the reader sees every user's records there. */
  showsAll(cluster: string, namespace: string | undefined): boolean {
    const allowed = this.reader.namespaces.get(cluster);
    return (
      reaches(this.reader.reach, cluster) ||
      allowed === 'all' ||
      Boolean(namespace && allowed?.includes(namespace))
    );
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

  #rows<Row extends { seq: number | string }>(
    columns: string,
    limit: number,
    beforeSeq = Infinity,
  ): Promise<Row[]> {
    return searches.run(this.reader.actor, () =>
      this.#search<Row>(columns, limit, beforeSeq),
    );
  }

  async #search<Row extends { seq: number | string }>(
    columns: string,
    limit: number,
    beforeSeq: number,
  ): Promise<Row[]> {
    const bySeq = new Map<number, Row>();
    let [first] = this.range;
    const last = Math.min(this.range[1], beforeSeq - 1);
    let newest: Row[] = [];
    const until = performance.now() + DEADLINE_MS;
    for (const lead of leadsOf(this.filter, this.reader)) {
      const rows: Row[] = isSqlite(this.knex)
        ? await this.#inWindows<Row>(columns, lead, [first, last], {
            limit,
            until,
          })
        : await this.#query(columns, lead, [first, last])
            .limit(limit)
            .timeout(Math.max(1, until - performance.now()), { cancel: true })
            .catch(error => {
              throw error.name === 'KnexTimeoutError' ? tooSlow() : error;
            });
      rows.forEach(row => bySeq.set(Number(row.seq), row));
      newest = [...bySeq.values()]
        .sort((a, b) => Number(b.seq) - Number(a.seq))
        .slice(0, limit);
      // Records older than a full page need not be searched for under the other terms.
      first = Number(newest[limit - 1]?.seq ?? first);
    }
    return newest;
  }

  async #inWindows<Row>(
    columns: string,
    lead: Lead,
    [first, last]: [number, number],
    { limit, until }: { limit: number; until: number },
  ): Promise<Row[]> {
    const rows: Row[] = [];
    for (let top = last; top >= first && rows.length < limit;) {
      const startedAt = performance.now();
      if (startedAt > until) {
        throw tooSlow();
      }
      const edge: { seq: number } | undefined = await placesUnder(
        this.knex,
        lead,
        [first, top],
      )
        .offset(this.#window - 1)
        .first();
      const bottom = edge?.seq ?? first;
      rows.push(
        ...(await this.#query(columns, lead, [bottom, top], this.#window).limit(
          limit - rows.length,
        )),
      );
      top = bottom - 1;
      const tookMs = performance.now() - startedAt;
      if (tookMs > WINDOW.targetMs) {
        this.#window = Math.ceil(this.#window / 2);
      } else if (edge && rows.length < limit) {
        this.#window = Math.min(WINDOW.max, this.#window * 2);
      }
      await yieldToOthers();
    }
    return rows;
  }

  #query(
    columns: string,
    lead: Lead,
    range: [number, number],
    window?: number,
  ): Knex.QueryBuilder {
    const { knex, filter, reader } = this;
    return recordQuery(
      knex,
      { columns, filter, reader },
      { lead, range, window },
    );
  }
}

function tooSlow(): HttpError {
  return new HttpError(
    422,
    `The search took more than ${DEADLINE_MS / 1000} seconds, and was stopped. Narrow its time range.`,
  );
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
    await yieldToOthers();
    batch = await read(size, batch[batch.length - 1].seq);
  }
}
