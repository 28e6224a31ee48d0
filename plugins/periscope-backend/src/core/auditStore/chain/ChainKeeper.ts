import { LoggerService, SchedulerService } from '@backstage/backend-plugin-api';
import { AuditVerification } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import pLimit from 'p-limit';
import { refreshStatistics } from '../../database/openDatabase';
import { HttpError } from '../../util/HttpError';
import { withDeadline } from '../../util/withDeadline';
import { CHAIN_TABLE } from '../auditEntries';
import { cutoffForSinks } from '../sinks/cutoffForSinks';
import { ChainKeys, formatLink } from './ChainKeys';
import { readChain } from './chainState';
import { VerifyOptions } from './ChainWalk';
import { expireEntries } from './expireEntries';
import { verifyChain } from './verifyChain';

const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_WAITING_VERIFICATIONS = 3;

/** Verifies the chain, logs its head and removes what has expired. */
export class ChainKeeper {
  readonly #oneAtATime = pLimit(1);
  readonly #stopping = new AbortController();

  constructor(
    private readonly knex: Knex,
    private readonly keys: ChainKeys,
    private readonly retentionDays: number | null,
    private readonly logger: LoggerService,
  ) {}

  async schedule(scheduler: SchedulerService): Promise<void> {
    await scheduler.scheduleTask({
      id: 'audit-retention',
      // A run that was missed while no replica was up is made at the next start.
      frequency: { cron: '17 3 * * *' },
      timeout: { hours: 4 },
      fn: signal => this.#verifyAndExpire(signal),
    });
    await scheduler.scheduleTask({
      id: 'audit-head',
      scope: 'local',
      frequency: { minutes: 5 },
      timeout: { minutes: 1 },
      fn: async () => {
        await this.logHead();
        await refreshStatistics(this.knex);
      },
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await withDeadline(this.logHead(), 1000).catch(() => {});
  }

  /** Logs the chain's head. The log is the only copy that an attacker with only database access cannot change. */
  async logHead(): Promise<void> {
    const head = formatLink((await readChain(this.knex)).head);
    this.logger.info(`The audit chain's head is ${head}`, { auditHead: head });
  }

  async lastVerification(): Promise<AuditVerification | undefined> {
    return (await readChain(this.knex)).lastVerification;
  }

  async verify(options: VerifyOptions): Promise<AuditVerification> {
    if (this.#oneAtATime.pendingCount >= MAX_WAITING_VERIFICATIONS) {
      throw new HttpError(
        429,
        'The history is being verified, and others are waiting to. Try again when that is done.',
      );
    }
    const result = await this.#oneAtATime(() =>
      verifyChain(this.knex, this.keys, {
        signal: this.#stopping.signal,
        ...options,
      }),
    );
    if (result.firstBroken) {
      this.logger.error(
        `The audit history does not verify. ${result.firstBroken.message}`,
      );
    }
    // A mistyped head must not make the chain appear broken to all users.
    if (!options.loggedHead || result.intact) {
      await this.knex(CHAIN_TABLE).update({
        last_verification: JSON.stringify(result),
      });
    }
    return result;
  }

  async #verifyAndExpire(signal: AbortSignal): Promise<void> {
    if (this.retentionDays === null) {
      await this.verify({ signal });
      return;
    }
    const cutoffMs = await cutoffForSinks(
      this.knex,
      Date.now() - this.retentionDays * DAY_MS,
      this.logger,
    );
    const through = await expireEntries(
      this.knex,
      this.keys,
      cutoffMs,
      onVerified => this.verify({ signal, onVerified }),
    );
    if (through) {
      this.logger.info(
        `Removed the audit entries older than ${this.retentionDays} days, up to ${formatLink(through)}`,
      );
    }
  }
}
