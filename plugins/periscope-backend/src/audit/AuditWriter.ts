import { LoggerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import {
  AuthorizationMode,
  ChangeDetails,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDeadline } from '../lib/withDeadline';
import {
  encodeLabels,
  IntentColumns,
  Labels,
  OutcomeColumns,
} from './auditEntries';
import { EntryQueue } from './EntryQueue';

const STORE_DEADLINE_MS = 5000;
const OUTCOME_RETRY_DELAYS_MS = [200, 1000, 5000, 15_000, 30_000];
const MAX_TEXT_LENGTH = 512;
const MAX_CHANGED_PATHS = 100;

/** What is about to be done. It holds names and labels, and never an object's content. */
export interface Attempt {
  verb: string;
  apiGroup?: string;
  resource?: string;
  subresource?: string;
  kind?: string;
  namespace?: string;
  name?: string;
  labels?: Labels;
  entityHint?: string;
  details?: ChangeDetails;
  dryRun: boolean;
}

/** An attempt, with who makes it and where. */
export interface Intent extends Attempt {
  requestId: string;
  actor: string;
  groups: string[];
  mode: AuthorizationMode;
  tier: Tier | null;
  via?: string;
  sourceAddress?: string;
  cluster: string;
}

export interface Outcome {
  outcome: OutcomeColumns['outcome'];
  statusCode?: number;
  reason?: string;
  /** The object as the call left it. */
  name?: string;
  /** Several sets for a Helm release, which stands for all its objects. */
  labels?: Labels | Labels[];
  /** Where those objects are, if the release is stored elsewhere. */
  namespace?: string;
  /** The labels before the call, where they could be read only once the intent was stored. */
  labelsBefore?: Labels;
  details?: ChangeDetails;
}

/** Appends to the audit history. Nothing here updates or deletes. */
export class AuditWriter {
  readonly #queue: EntryQueue;

  constructor(
    knex: Knex,
    private readonly logger: LoggerService,
  ) {
    this.#queue = new EntryQueue(knex);
  }

  /** Resolves with the record's id once it is committed. If it rejects (503), the action must not happen. */
  async begin(intent: Intent): Promise<string> {
    const id = randomUUID();
    const stored = this.#append('intent', intentColumns(id, intent));
    try {
      await withDeadline(stored, STORE_DEADLINE_MS);
      return id;
    } catch (error) {
      this.logger.error(`Cannot store audit record ${id}: ${error}`);
      // A slow database may yet commit the intent of this action, which will not happen.
      const reason = 'Not sent: the record was not stored in time';
      stored.then(
        () => this.finish(id, { outcome: 'failure', reason }),
        () => {},
      );
      throw new ServiceUnavailableError(
        'Nothing was sent to the cluster, because the audit record could not be stored. ' +
          "Try again, or ask your platform team to check Periscope's database.",
      );
    }
  }

  /** Never rejects: the action has happened, and its result is owed to the caller. Retries in the background. */
  async finish(id: string, outcome: Outcome): Promise<void> {
    const columns = outcomeColumns(id, outcome);
    const first = this.#append('outcome', columns);
    first.catch(() => this.#retryOutcome(columns));
    await withDeadline(first, STORE_DEADLINE_MS).catch(error =>
      this.logger.warn(`The outcome of audit record ${id} is late: ${error}`),
    );
  }

  async #retryOutcome(columns: OutcomeColumns): Promise<void> {
    for (const delay of OUTCOME_RETRY_DELAYS_MS) {
      await sleep(delay, undefined, { ref: false });
      try {
        await this.#append('outcome', columns);
        return;
      } catch {
        // Reported below, if it is the last.
      }
    }
    this.logger.error(
      `Gave up storing the outcome of audit record ${columns.record_id}, which was: ${columns.outcome}`,
    );
  }

  async #append(
    phase: 'intent' | 'outcome',
    columns: IntentColumns | OutcomeColumns,
  ): Promise<void> {
    await this.#queue.append({ phase, ...columns });
  }
}

function intentColumns(id: string, intent: Intent): IntentColumns {
  return {
    record_id: id,
    time_ms: Date.now(),
    request_id: intent.requestId,
    actor: intent.actor,
    actor_groups: JSON.stringify(intent.groups),
    mode: intent.mode,
    tier: intent.tier,
    via: text(intent.via),
    source_address: text(intent.sourceAddress),
    entity_hint: text(intent.entityHint),
    cluster: intent.cluster,
    verb: intent.verb,
    api_group: text(intent.apiGroup),
    resource: text(intent.resource),
    subresource: text(intent.subresource),
    kind: text(intent.kind),
    namespace: text(intent.namespace),
    name: text(intent.name),
    labels: encodeLabels(intent.labels),
    dry_run: intent.dryRun,
    details: encodeDetails(intent.details),
  };
}

function outcomeColumns(id: string, outcome: Outcome): OutcomeColumns {
  return {
    record_id: id,
    time_ms: Date.now(),
    outcome: outcome.outcome,
    status_code: outcome.statusCode ?? null,
    reason: text(outcome.reason),
    name: text(outcome.name),
    labels: encodeLabels(outcome.labels),
    namespace: text(outcome.namespace),
    labels_before: encodeLabels(outcome.labelsBefore),
    details: encodeDetails(outcome.details),
  };
}

function encodeDetails(details: ChangeDetails | undefined): string | null {
  if (!details) {
    return null;
  }
  const paths = details.changedPaths;
  const more = (paths?.length ?? 0) - MAX_CHANGED_PATHS;
  const changedPaths = paths
    ?.slice(0, MAX_CHANGED_PATHS)
    .map(text)
    .concat(more > 0 ? [`and ${more} more`] : []);
  return JSON.stringify({ ...details, changedPaths });
}

/** Bounded, and without control characters: PostgreSQL refuses NUL, and the rest could forge lines in a report. */
function text(value: string | undefined): string | null {
  return (
    value?.slice(0, MAX_TEXT_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD') ??
    null
  );
}
