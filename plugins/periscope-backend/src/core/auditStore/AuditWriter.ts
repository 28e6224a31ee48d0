import { AuditorService, LoggerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import { toError } from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError } from '../util/HttpError';
import { Meters } from '../util/Meters';
import { TokenBuckets } from '../util/TokenBuckets';
import { withDeadline } from '../util/withDeadline';
import { Intent, Outcome } from './Attempt';
import { IntentColumns } from './auditEntries';
import { Appendable } from './chain/appendEntries';
import { intentColumns, outcomeColumns } from './encodeEntry';
import { EntryQueue, isAlreadyStored } from './EntryQueue';
import { fewLabels } from './fewLabels';
import { FoldedDenials } from './FoldedDenials';
import { searchTerms } from './search/searchTerms';
import { tellAuditor } from './tellAuditor';

const STORE_DEADLINE_MS = 5000;
/** About ten minutes in all, which outlasts a database's fail-over. */
const OUTCOME_RETRY_DELAYS_MS = [
  ...[200, 1000, 2000, 5000, 10_000],
  ...Array<number>(20).fill(30_000),
];

/** The rate, per user, of calls that clusters may deny. Each is recorded before it is sent, so it cannot be folded. */
const DENIAL_RATE = { burst: 1000, intervalMs: 10_000 };

/** A record whose intent is stored. */
export interface OpenRecord {
  id: string;
  /** Never rejects: the action has happened, so the caller must get its result. Retries in the background. */
  finish(outcome: Outcome): Promise<void>;
}

interface StoredIntent {
  columns: IntentColumns;
  terms: string[];
  seq: number;
}

/** Appends to the audit history. Nothing here updates or deletes an entry. */
export class AuditWriter {
  readonly #stopping = new AbortController();
  readonly #retries = new Set<Promise<void>>();
  readonly #denials = new TokenBuckets(DENIAL_RATE);
  readonly #folded = new FoldedDenials((...record) => this.#store(...record));

  constructor(
    private readonly queue: EntryQueue,
    private readonly services: {
      auditor: AuditorService;
      logger: LoggerService;
      meters: Meters;
    },
  ) {}

  /** Resolves once the intent is committed. If it rejects (503), the action must not happen. */
  async begin(intent: Intent): Promise<OpenRecord> {
    const { logger } = this.services;
    const columns = intentColumns(randomUUID(), intent);
    const terms = searchTerms(columns);
    let isWanted = true;
    const opened = this.#append(
      { entry: { phase: 'intent', ...columns }, terms },
      () => isWanted,
    ).then(seq => this.#open({ columns, terms, seq }));
    try {
      return await withDeadline(opened, STORE_DEADLINE_MS);
    } catch (error) {
      isWanted = false;
      logger.error(
        `Cannot store audit record ${columns.record_id}: ${causeOf(error)}`,
      );
      // A slow database may still commit the intent, although the action will not run.
      const reason = 'Not sent: the record was not stored in time';
      opened.then(
        record => record.finish({ outcome: 'failure', reason }),
        () => {},
      );
      throw new ServiceUnavailableError(
        'Nothing was sent to the cluster, because the audit record could not be stored. ' +
          "Try again, or ask your platform team to check Periscope's database.",
      );
    }
  }

  /** Like `begin`, for a call that the cluster may deny. Rejects with 429 while the user has too many denied calls. */
  async beginCall(intent: Intent): Promise<OpenRecord> {
    const waitMs = this.#denials.msUntilNext(intent.actor);
    if (waitMs > 0) {
      const reason = 'Not sent: too many calls had been denied';
      this.#folded.fold(intent, { outcome: 'denied', reason });
      throw new HttpError(
        429,
        `Clusters have denied too many of your calls, so this one was not sent. Stop whatever repeats them, and try again in ${Math.ceil(waitMs / 1000)} seconds.`,
      );
    }
    const { id, finish } = await this.begin(intent);
    return {
      id,
      finish: outcome => {
        if (outcome.outcome === 'denied') {
          this.#denials.spend(intent.actor);
        }
        return finish(outcome);
      },
    };
  }

  /** Records a finished action that changed nothing, and so need not fail if its record cannot be stored. */
  async note(intent: Intent, outcome: Outcome): Promise<void> {
    if (outcome.outcome === 'success') {
      await this.#store(intent, outcome);
    } else if (this.#folded.hasRoomFor(intent.actor)) {
      await this.#store(
        { ...intent, labels: fewLabels(intent.labels) },
        outcome,
      );
    } else {
      this.#folded.fold(intent, outcome);
    }
  }

  /** Atomically stores the record of an action that has already happened. Storing the same id again does nothing. */
  async storeWhole(
    id: string,
    intent: Intent,
    outcome: Outcome,
  ): Promise<void> {
    const [first, last] = [
      intentColumns(id, intent),
      outcomeColumns(id, outcome),
    ];
    try {
      await this.#append({
        entry: { phase: 'intent', ...first },
        terms: searchTerms(first, last),
        outcome: { phase: 'outcome', ...last },
      });
      tellAuditor(this.services, first)(last);
    } catch (error) {
      if (!isAlreadyStored(error)) {
        throw new Error(causeOf(error));
      }
    }
  }

  /** Tries once more to store the pending outcomes. */
  async stop(): Promise<void> {
    await withDeadline(this.#folded.flush(), 1000).catch(() => {});
    this.#stopping.abort();
    await withDeadline(Promise.all(this.#retries), 1000).catch(() => {});
  }

  async #store(intent: Intent, outcome: Outcome): Promise<void> {
    await this.begin(intent).then(
      record => record.finish(outcome),
      () => {},
    );
  }

  #open(intent: StoredIntent): OpenRecord {
    const { logger, meters } = this.services;
    const id = intent.columns.record_id;
    const tellOutcome = tellAuditor(this.services, intent.columns);
    return {
      id,
      finish: async outcome => {
        const columns = outcomeColumns(id, outcome);
        tellOutcome(columns);
        if (outcome.outcome === 'denied') {
          meters.denied(intent.columns.cluster, outcome.statusCode);
        }
        const stored = this.#appendOutcome({
          entry: { phase: 'outcome', ...columns },
          intentSeq: intent.seq,
          terms: searchTerms(intent.columns, columns).filter(
            term => !intent.terms.includes(term),
          ),
        });
        await withDeadline(stored, STORE_DEADLINE_MS).catch(error =>
          logger.warn(
            `The outcome of audit record ${id} is late: ${causeOf(error)}`,
          ),
        );
      },
    };
  }

  /** Settles after the first attempt. */
  #appendOutcome(item: Appendable): Promise<number> {
    const first = this.#append(item);
    first.catch(() => {
      const retry = this.#retry(item).finally(() =>
        this.#retries.delete(retry),
      );
      this.#retries.add(retry);
    });
    return first;
  }

  async #retry(item: Appendable): Promise<void> {
    const { signal } = this.#stopping;
    for (const delay of OUTCOME_RETRY_DELAYS_MS) {
      await sleep(delay, undefined, { ref: false, signal }).catch(() => {});
      if (await this.#append(item).then(() => true, isAlreadyStored)) {
        return;
      }
      if (signal.aborted) {
        break;
      }
    }
    this.services.logger.error(
      `Gave up storing the outcome of audit record ${item.entry.record_id}. The auditor service's log has it.`,
    );
  }

  async #append(item: Appendable, isWanted?: () => boolean): Promise<number> {
    const done = this.services.meters.storing(item.entry.phase);
    try {
      const seq = await this.queue.append(item, isWanted);
      done('stored');
      return seq;
    } catch (error) {
      done('failed');
      throw error;
    }
  }
}

/** Knex puts the statement before the cause, and in SQLite the statement contains every row of the batch. */
function causeOf(error: unknown): string {
  return toError(error).message.replace(/^insert .* - /s, '');
}
