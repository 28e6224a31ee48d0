import { LoggerService } from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { randomUUID } from 'node:crypto';
import { databaseNow } from '../database/databaseNow';
import { withDeadline } from '../util/withDeadline';
import { Intent, Outcome } from './Attempt';
import { AuditWriter } from './AuditWriter';

const TABLE = 'audit_outbox';
/** How long an action waits for its record. */
const PATIENCE_MS = 1000;
const RETRY_MS = 2000;
const STORE_DEADLINE_MS = 10_000;
/** After this long, a row without an outcome is assumed to belong to a replica that died. */
const ABANDONED_MS = 90_000;
const MAX_IN_MEMORY = 10_000;
const ROWS_PER_RUN = 100;
/** A record that is stored later than this says when its action happened. */
const LATE_MS = 3000;

interface Owed {
  id: string;
  timeMs: number;
  intent: Intent;
  outcome?: Outcome;
}

interface OutboxRow {
  id: string;
  time_ms: number | string;
  intent: string;
  outcome: string | null;
}

/**
 * Records the actions that take access away, which must not wait for the audit history. A record is kept in a table
 * of its own, or failing that in memory, until the history takes it.
 */
export class Outbox {
  readonly #inMemory = new Map<string, Owed>();
  readonly #timer: NodeJS.Timeout;
  #isDraining = false;

  constructor(
    private readonly knex: Knex,
    private readonly writer: AuditWriter,
    private readonly logger: LoggerService,
  ) {
    this.#timer = setInterval(() => void this.#drain(), RETRY_MS).unref();
  }

  /** Makes a change whether or not its record can be stored now. If the change rejects, its outcome is `unknown`. */
  async around(
    intent: Intent,
    change: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const owed: Owed = { id: randomUUID(), timeMs: Date.now(), intent };
    await withDeadline(this.#keep(owed), PATIENCE_MS / 2).catch(() => {});
    let outcome: Outcome = {
      outcome: 'unknown',
      reason: 'The database did not confirm it',
    };
    try {
      outcome = await change();
      return outcome;
    } finally {
      await withDeadline(this.#settle({ ...owed, outcome }), PATIENCE_MS).catch(
        () => {},
      );
    }
  }

  /** Records an action that has already happened. Resolves with whether the record would outlive this process. */
  record(intent: Intent, outcome: Outcome): Promise<boolean> {
    return this.#settle({
      id: randomUUID(),
      timeMs: Date.now(),
      intent,
      outcome,
    });
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    if (this.#inMemory.size > 0) {
      await withDeadline(this.#drain(), PATIENCE_MS).catch(() => {});
    }
  }

  async #settle(owed: Owed): Promise<boolean> {
    if (this.#inMemory.size < MAX_IN_MEMORY) {
      this.#inMemory.set(owed.id, owed);
    }
    const isSafe = await this.#secure(owed);
    if (!isSafe) {
      const { actor, verb, name } = owed.intent;
      this.logger.error(
        `The audit record ${owed.id} (${verb} ${name} by ${actor}) is only in memory, until the database takes it.`,
      );
    }
    return isSafe;
  }

  /** Resolves with whether the record has reached the outbox table or the history. */
  async #secure(owed: Owed): Promise<boolean> {
    const succeeds = (work: Promise<unknown>): Promise<boolean> =>
      withDeadline(work, STORE_DEADLINE_MS).then(
        () => true,
        () => false,
      );
    const isKept = await succeeds(this.#keep(owed));
    const isSafe = (await succeeds(this.#deliver(owed))) || isKept;
    if (isSafe) {
      this.#inMemory.delete(owed.id);
    }
    return isSafe;
  }

  async #keep({ id, timeMs, intent, outcome }: Owed): Promise<void> {
    const insert = this.knex<OutboxRow>(TABLE)
      .insert({
        id,
        time_ms: timeMs,
        intent: JSON.stringify(intent),
        outcome: outcome ? JSON.stringify(outcome) : null,
      })
      .onConflict('id');
    await (outcome ? insert.merge(['outcome']) : insert.ignore());
  }

  async #deliver({ id, timeMs, intent, outcome }: Owed): Promise<void> {
    const details =
      Date.now() - timeMs > LATE_MS
        ? { ...intent.details, happenedAt: new Date(timeMs).toISOString() }
        : intent.details;
    await this.writer.storeWhole(
      id,
      { ...intent, details },
      outcome ?? {
        outcome: 'unknown',
        reason: 'The backend stopped before it was confirmed',
      },
    );
    await this.knex(TABLE)
      .where({ id })
      .delete()
      .catch(() => {});
  }

  /** Any replica delivers any row. Two may deliver the same one, which the history stores once. */
  async #drain(): Promise<void> {
    if (this.#isDraining) {
      return;
    }
    this.#isDraining = true;
    try {
      for (const owed of [...this.#inMemory.values()]) {
        if (!(await this.#secure(owed))) {
          return;
        }
      }
      const rows = await withDeadline<OutboxRow[]>(
        this.knex(TABLE)
          .whereNotNull('outcome')
          .orWhere('time_ms', '<', databaseNow(this.knex, -ABANDONED_MS))
          .orderBy('time_ms')
          .limit(ROWS_PER_RUN),
        STORE_DEADLINE_MS,
      );
      for (const { id, time_ms, intent, outcome } of rows) {
        await withDeadline(
          this.#deliver({
            id,
            timeMs: Number(time_ms),
            intent: JSON.parse(intent),
            outcome: JSON.parse(outcome ?? 'null') ?? undefined,
          }),
          STORE_DEADLINE_MS,
        );
      }
    } catch (error) {
      this.logger.debug(
        `The audit history takes no owed records yet: ${error}`,
      );
    } finally {
      this.#isDraining = false;
    }
  }
}
