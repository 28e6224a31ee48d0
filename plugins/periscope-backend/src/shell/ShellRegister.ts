import { LoggerService, SchedulerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import {
  SHELL_ENDINGS,
  SHELL_HEARTBEAT_MS,
  ShellDetails,
  ShellEnding,
} from '@periscope/plugin-periscope-common';
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Knex } from 'knex';
import pLimit from 'p-limit';
import { Intent, Outcome } from '../audit/Attempt';
import { AUDIT_TABLE } from '../audit/auditEntries';
import { Audit } from '../audit/openAudit';
import { Upgrade } from '../gateway';
import { HttpError } from '../lib/HttpError';
import { withDeadline } from '../lib/withDeadline';
import {
  expireOutput,
  keptSinceMs,
  readOutput,
  storePiece,
} from './recordedOutput';
import { Recording } from './Recording';

const STORE_DEADLINE_MS = 5000;
/** A shell that has not been seen for this long no longer counts towards a limit. */
const UNSEEN_MS = 4 * SHELL_HEARTBEAT_MS;
/** And after this long, which outlasts the retries of its closing record, its backend is taken to be gone. */
const LOST_MS = 5 * 60_000;
const RETRY_DELAYS_MS = [0, 1000, 5000, 15_000, 30_000, 60_000];

const OUTCOMES: Partial<Record<ShellEnding, Outcome['outcome']>> = {
  failed: 'failure',
  'backend-lost': 'unknown',
};

interface OpenShell {
  request_id: string;
  actor: string;
  cluster: string;
  kind: 'shell' | 'portforward';
  intent: string;
  started_ms: number;
  seen_ms: number;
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
    const open = await withDeadline(
      this.#oneAtATime(() => this.#addAndList(intent)),
      STORE_DEADLINE_MS,
    ).catch(() => {
      void this.#oneAtATime(() => this.leave(intent));
      this.logger.error(`Cannot store the shell ${intent.requestId}`);
      throw new ServiceUnavailableError(
        "Nothing was sent to the cluster, because it could not be recorded. Try again, or ask your platform team to check Periscope's database.",
      );
    });

    const what = intent.verb === 'portforward' ? 'port-forwards' : 'shells';
    const refuse = async (limit: string, remedy: string): Promise<never> => {
      await this.leave(intent);
      await upgrade.deny(`Over the limit of ${limit}`);
      throw new HttpError(429, `The limit of ${limit} is reached. ${remedy}.`);
    };
    if (
      open.filter(({ actor }) => actor === intent.actor).length >
      settings.maxPerPerson
    ) {
      await refuse(
        `${settings.maxPerPerson} ${what} a person`,
        'Close one of yours',
      );
    }
    if (
      open.filter(({ cluster }) => cluster === intent.cluster).length >
      settings.maxPerCluster
    ) {
      await refuse(
        `${settings.maxPerCluster} ${what} on ${intent.cluster}`,
        'Try again when one has closed',
      );
    }
  }

  /** Undefined if the output is not to be recorded. */
  record(
    { requestId, details }: Intent,
    onFailure: () => void,
  ): Recording | undefined {
    const shell = { request_id: requestId, started_ms: Date.now() };
    return details?.recording
      ? new Recording(
          (piece, content) =>
            storePiece(this.audit.knex, { ...shell, piece, content }),
          Boolean(details.tty),
          onFailure,
        )
      : undefined;
  }

  /** Says that it is still open. */
  async touch({ requestId }: Intent): Promise<void> {
    await this.#table()
      .where({ request_id: requestId })
      .update({ seen_ms: Date.now() })
      .catch(() => {});
  }

  async leave({ requestId }: Intent): Promise<void> {
    await this.#table()
      .where({ request_id: requestId })
      .delete()
      .catch(() => {});
  }

  /** Never rejects. If the record cannot be stored at all, the upkeep writes one later. */
  async close(opening: Intent, closing: Closing): Promise<void> {
    for (const delay of RETRY_DELAYS_MS) {
      await sleep(delay, undefined, { ref: false });
      const record = await this.audit.writer
        .begin({
          ...opening,
          verb: `${opening.verb}-closed`,
          details: { ...opening.details, ...closing },
        })
        .catch(() => undefined);
      if (record) {
        await this.leave(opening);
        await record.finish({
          outcome: OUTCOMES[closing.ended] ?? 'success',
          reason:
            closing.exitCode === undefined
              ? SHELL_ENDINGS[closing.ended]
              : `Exit code ${closing.exitCode}`,
        });
        return;
      }
    }
  }

  /** Adding comes first, so that two replicas cannot both give away the last place. */
  async #addAndList(
    intent: Intent,
  ): Promise<Array<Pick<OpenShell, 'actor' | 'cluster'>>> {
    const { actor, cluster } = intent;
    const kind = intent.verb === 'portforward' ? 'portforward' : 'shell';
    const now = Date.now();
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
      .where('seen_ms', '>', now - UNSEEN_MS)
      .where(either => either.where({ actor }).orWhere({ cluster }));
  }

  async #keepUp(): Promise<void> {
    const { knex, settings } = this.audit;
    for (const lost of await this.#table().where(
      'seen_ms',
      '<',
      Date.now() - LOST_MS,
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

  #table(): Knex.QueryBuilder<OpenShell, OpenShell[]> {
    return this.audit.knex<OpenShell, OpenShell[]>('open_shells');
  }
}
