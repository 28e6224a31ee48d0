import { LoggerService, SchedulerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import {
  SHELL_ENDINGS,
  SHELL_HEARTBEAT_MS,
  ShellDetails,
  ShellEnding,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { hash } from 'node:crypto';
import pLimit from 'p-limit';
import { Intent, Outcome } from '../../core/auditStore/Attempt';
import { AUDIT_TABLE } from '../../core/auditStore/auditEntries';
import { Audit } from '../../core/auditStore/openAudit';
import { databaseNow } from '../../core/database/databaseNow';
import { Upgrade } from '../../core/gateway';
import { AuditReach } from '../../core/identity/AccessPolicy';
import { HttpError } from '../../core/util/HttpError';
import { withDeadline } from '../../core/util/withDeadline';
import {
  expireOutput,
  keptSinceMs,
  readOutput,
  storePiece,
} from './recordedOutput';
import { Recording, RecordingListener } from './Recording';

const STORE_DEADLINE_MS = 5000;
/** After this, the next shell goes ahead of one whose query hangs. */
const TURN_MS = 1000;
const MAX_LISTED = 1000;
/** A shell that has not been seen for this long no longer counts towards a limit. */
const UNSEEN_MS = 4 * SHELL_HEARTBEAT_MS;
/** After this long unseen, the shell's replica is assumed to be gone. */
const LOST_MS = 5 * 60_000;

const OUTCOMES: Partial<Record<ShellEnding, Outcome['outcome']>> = {
  failed: 'failure',
  'end-of-input': 'unknown',
  'output-unsure': 'unknown',
  'backend-lost': 'unknown',
};

/** Its times are by the database's clock. */
interface OpenShell {
  request_id: string;
  actor: string;
  cluster: string;
  kind: 'shell' | 'portforward';
  intent: string;
  started_ms: number;
  seen_ms: number;
  ended_by: string | null;
}

export interface ListedShell {
  intent: Intent;
  startedMs: number;
}

export type Closing = ShellDetails & { ended: ShellEnding };

/** The shells and port-forwards that are open on all replicas. Each leaves it with a closing record. */
export class ShellRegister {
  readonly #oneAtATime = pLimit(1);

  constructor(
    private readonly audit: Audit,
    private readonly logger: LoggerService,
  ) {}

  async schedule(scheduler: SchedulerService): Promise<void> {
    await scheduler.scheduleTask({
      id: 'shell-upkeep',
      frequency: { minutes: 2 },
      timeout: { minutes: 30 },
      fn: () => this.#keepUp(),
    });
  }

  /** Throws if there is no room, which is recorded. */
  async enter(upgrade: Upgrade): Promise<void> {
    const { intent, settings } = upgrade;
    const adding = this.#inTurn(() => this.#addAndList(intent));
    const open = await withDeadline(adding, STORE_DEADLINE_MS).catch(() => {
      const leave = (): Promise<void> => this.leave(intent);
      adding.then(leave, leave);
      this.logger.error(`Cannot store the shell ${intent.requestId}`);
      throw new ServiceUnavailableError(
        "Nothing was sent to the cluster, because it could not be recorded. Try again, or ask your platform team to check Periscope's database.",
      );
    });

    const what = intent.verb === 'portforward' ? 'port-forwards' : 'shells';
    const deny = async (limit: string, remedy: string): Promise<never> => {
      await this.leave(intent);
      await upgrade.deny(`Over the limit of ${limit}`);
      throw new HttpError(429, `The limit of ${limit} is reached. ${remedy}.`);
    };
    if (
      open.filter(({ actor }) => actor === intent.actor).length >
      settings.maxPerPerson
    ) {
      await deny(
        `${settings.maxPerPerson} ${what} per user`,
        'Close one of yours',
      );
    }
    if (
      open.filter(({ cluster }) => cluster === intent.cluster).length >
      settings.maxPerCluster
    ) {
      await deny(
        `${settings.maxPerCluster} ${what} on ${intent.cluster}`,
        'Try again when one has closed',
      );
    }
  }

  /** Undefined if the output is not to be recorded. */
  record(
    { intent: { requestId, details }, plan }: Upgrade,
    on: RecordingListener,
  ): Recording | undefined {
    const shell = { request_id: requestId, started_ms: Date.now() };
    return details?.recording
      ? new Recording(
          (piece, content) =>
            storePiece(this.audit.knex, { ...shell, piece, content }),
          Boolean(details.tty),
          on,
          plan.call.query?.getAll('command'),
        )
      : undefined;
  }

  /** Marks a shell as still open. */
  async touch({ requestId }: Intent): Promise<void> {
    await this.#table()
      .where({ request_id: requestId })
      .update({ seen_ms: this.#now() })
      .catch(() => {});
  }

  async leave({ requestId }: Intent): Promise<void> {
    await this.#table()
      .where({ request_id: requestId })
      .delete()
      .catch(() => {});
  }

  /** An actor's shells, and those of all users on the clusters in `reach`, oldest first. With an id, only that shell. */
  async list(
    actor: string,
    reach: AuditReach,
    id?: string,
  ): Promise<ListedShell[]> {
    const rows = await this.#table()
      .where('seen_ms', '>', this.#now(-UNSEEN_MS))
      .where(id ? { request_id: id } : {})
      .whereNull('ended_by')
      .where(either =>
        'only' in reach
          ? either.where({ actor }).orWhereIn('cluster', reach.only)
          : either.where({ actor }).orWhereNotIn('cluster', reach.except),
      )
      .orderBy('started_ms')
      .limit(MAX_LISTED);
    return rows.map(row => ({
      intent: JSON.parse(row.intent),
      startedMs: Number(row.started_ms),
    }));
  }

  /** Asks the replica that holds a shell to end it. */
  async askToEnd(id: string, by: string): Promise<void> {
    await this.#table().where({ request_id: id }).update({ ended_by: by });
  }

  async askedToEnd(): Promise<Array<{ id: string; by: string }>> {
    const rows = await this.#table()
      .whereNotNull('ended_by')
      .select('request_id', 'ended_by');
    return rows.map(row => ({ id: row.request_id, by: row.ended_by ?? '' }));
  }

  /** Never rejects. If its record is lost with this process, the upkeep writes one later. */
  async close(opening: Intent, closing: Closing): Promise<void> {
    const isSafe = await this.audit.outbox.record(
      {
        ...opening,
        verb: `${opening.verb}-closed`,
        details: { ...opening.details, ...closing },
      },
      {
        outcome: OUTCOMES[closing.ended] ?? 'success',
        reason:
          closing.exitCode === undefined
            ? SHELL_ENDINGS[closing.ended]
            : `Exit code ${closing.exitCode}`,
      },
    );
    if (isSafe) {
      await this.leave(opening);
    }
  }

  /** One at a time, or shells that open together would each count all the others and all be denied. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return new Promise(resolve =>
      this.#oneAtATime(() => {
        const working = work();
        resolve(working);
        return withDeadline(working, TURN_MS).catch(() => {});
      }),
    );
  }

  /** Adding comes first, so that two replicas cannot both give away the last place. */
  async #addAndList(
    intent: Intent,
  ): Promise<Array<Pick<OpenShell, 'actor' | 'cluster'>>> {
    const { actor, cluster } = intent;
    const kind = intent.verb === 'portforward' ? 'portforward' : 'shell';
    const now = this.#now();
    await this.#table().insert({
      request_id: intent.requestId,
      actor,
      cluster,
      kind,
      intent: JSON.stringify(intent),
      started_ms: now,
      seen_ms: now,
    });
    return this.#table()
      .select('actor', 'cluster')
      .where({ kind })
      .where('seen_ms', '>', this.#now(-UNSEEN_MS))
      .where(either => either.where({ actor }).orWhere({ cluster }));
  }

  async #keepUp(): Promise<void> {
    const { knex, settings } = this.audit;
    for (const lost of await this.#table().where(
      'seen_ms',
      '<',
      this.#now(-LOST_MS),
    )) {
      if (!(await this.#lacksClosing(lost.request_id))) {
        await this.leave(JSON.parse(lost.intent));
        continue;
      }
      const cast = await readOutput(knex, lost.request_id);
      await this.close(JSON.parse(lost.intent), {
        ended: 'backend-lost',
        durationMs: Number(lost.seen_ms) - Number(lost.started_ms),
        recordingHash: cast ? hash('sha256', cast) : undefined,
        // Output is stored once a second, so the last of it may have died with the backend.
        recordingCut: cast ? true : undefined,
      });
    }
    await expireOutput(knex, keptSinceMs(settings));
  }

  /** A row also stays behind when only its removal failed. */
  async #lacksClosing(requestId: string): Promise<boolean> {
    const { knex } = this.audit;
    const intents = await knex(AUDIT_TABLE)
      .select('record_id')
      .where({ request_id: requestId, phase: 'intent' });
    return (
      intents.length === 1 &&
      !(await knex(AUDIT_TABLE)
        .first('seq')
        .where(intents[0])
        .whereIn('outcome', ['denied', 'failure']))
    );
  }

  #now(plusMs = 0): Knex.Raw<number> {
    return databaseNow(this.audit.knex, plusMs);
  }

  #table(): Knex.QueryBuilder<OpenShell, OpenShell[]> {
    return this.audit.knex<OpenShell, OpenShell[]>('open_shells');
  }
}
