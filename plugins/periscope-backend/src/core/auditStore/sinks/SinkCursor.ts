import { Knex } from 'knex';
import { randomUUID } from 'node:crypto';
import { databaseNow } from '../../database/databaseNow';
import { AUDIT_TABLE, CHAIN_TABLE } from '../auditEntries';

const SINKS_TABLE = 'audit_sinks';

/** How far a sink is behind the history. */
export interface Backlog {
  /** The entries that are kept, and that the sink has not confirmed. */
  entries: number;
  /** The time of the oldest unconfirmed entry. */
  oldestMs?: number;
  /** Whether a delivery may start now. */
  isFree: boolean;
  /** How long ago a replica last said that it has the sink. */
  unseenForMs: number;
}

/** An exclusive claim to make one delivery. */
export interface Lease {
  token: string;
  deliveredSeq: number;
  failures: number;
}

/** One sink's place in the history. Leases go by the database's clock, so replicas' clocks need not agree. */
export class SinkCursor {
  /** The cursors of all sinks that a replica has or once had. */
  static async all(knex: Knex): Promise<SinkCursor[]> {
    const ids: string[] = await knex(SINKS_TABLE).pluck('id');
    return ids.map(id => new SinkCursor(knex, id));
  }

  constructor(
    private readonly knex: Knex,
    readonly id: string,
  ) {}

  /** Records that a replica has the sink configured. A new sink starts before the first entry. */
  async register(): Promise<void> {
    await this.knex(SINKS_TABLE)
      .insert({
        id: this.id,
        delivered_seq: 0,
        busy_until_ms: 0,
        failures: 0,
        seen_ms: databaseNow(this.knex),
      })
      .onConflict('id')
      .merge(['seen_ms']);
  }

  async remove(): Promise<void> {
    await this.#row().delete();
  }

  /** Undefined if the cursor has been removed. */
  async backlog(): Promise<Backlog | undefined> {
    const { knex } = this;
    const start = `case when delivered_seq > expired_seq then delivered_seq else expired_seq end`;
    const row: Record<string, number | string | null> | undefined = await knex
      .from(SINKS_TABLE)
      .crossJoin(knex.raw(CHAIN_TABLE))
      .where(`${SINKS_TABLE}.id`, this.id)
      .first(
        'busy_until_ms',
        'seen_ms',
        knex.raw('? as now_ms', [databaseNow(this.knex)]),
        knex.raw(`head_seq - ${start} as entries`),
        knex.raw(
          `(select time_ms from ${AUDIT_TABLE} where seq > ${start} and seq <= head_seq order by seq limit 1) as oldest_ms`,
        ),
      );
    return (
      row && {
        entries: Math.max(0, Number(row.entries)),
        oldestMs: row.oldest_ms === null ? undefined : Number(row.oldest_ms),
        isFree: Number(row.busy_until_ms) <= Number(row.now_ms),
        unseenForMs: Number(row.now_ms) - Number(row.seen_ms),
      }
    );
  }

  /** Undefined if another replica took the lease first. */
  async lease(forMs: number): Promise<Lease | undefined> {
    const token = randomUUID();
    const [row]: Array<{ delivered_seq: number | string; failures: number }> =
      await this.#row()
        .where('busy_until_ms', '<=', databaseNow(this.knex))
        .update({ lease: token, busy_until_ms: databaseNow(this.knex, forMs) })
        .returning(['delivered_seq', 'failures']);
    return (
      row && {
        token,
        deliveredSeq: Number(row.delivered_seq),
        failures: row.failures,
      }
    );
  }

  /** Does nothing if another delivery has taken over the lease, and so will send the same entries again. */
  async advance({ token }: Lease, deliveredSeq: number): Promise<void> {
    await this.#row().where({ lease: token }).update({
      delivered_seq: deliveredSeq,
      lease: null,
      busy_until_ms: 0,
      failures: 0,
    });
  }

  /** Ends a delivery that failed, and makes every replica pause before the next. */
  async fail({ token, failures }: Lease, pauseMs: number): Promise<void> {
    await this.#row()
      .where({ lease: token })
      .update({
        lease: null,
        busy_until_ms: databaseNow(this.knex, pauseMs),
        failures: failures + 1,
      });
  }

  #row(): Knex.QueryBuilder {
    return this.knex(SINKS_TABLE).where({ id: this.id });
  }
}
