import { LoggerService } from '@backstage/backend-plugin-api';
import { toError } from '@periscope/plugin-periscope-common';
import { Meters } from '../../util/Meters';
import { Backlog } from './SinkCursor';

const LATE_AFTER_MS = 60_000;
const REPEAT_WARNING_AFTER_MS = 5 * 60_000;
const MAX_CAUSE_LENGTH = 500;

type Warning = 'late' | 'failed' | 'database';

/** Tells operators how one sink is doing. Metrics get every reading, and the log repeats a warning only now and then. */
export class SinkReport {
  readonly #warnedAt = new Map<Warning, number>();

  constructor(
    private readonly id: string,
    private readonly services: { logger: LoggerService; meters: Meters },
  ) {}

  backlog({ entries, oldestMs = Date.now() }: Backlog): void {
    const ageMs = Math.max(0, Date.now() - oldestMs);
    this.services.meters.sinkLag(this.id, entries, ageMs / 1000);
    if (ageMs > LATE_AFTER_MS) {
      this.#warn(
        'late',
        `The audit sink "${this.id}" is ${entries} entries behind. The oldest is from ${new Date(oldestMs).toISOString()}.`,
      );
    }
  }

  delivered(missed: number, earlierFailures: number): void {
    const { logger, meters } = this.services;
    meters.sinkDelivery(this.id, 'delivered');
    if (missed > 0) {
      logger.error(
        `The audit sink "${this.id}" has missed ${missed} entries, which were removed before they were delivered.`,
      );
    }
    if (earlierFailures > 0 && this.#warnedAt.delete('failed')) {
      logger.info(`The audit sink "${this.id}" accepts records again.`);
    }
  }

  failed(error: unknown): void {
    this.services.meters.sinkDelivery(this.id, 'failed');
    this.#warn(
      'failed',
      `A delivery to the audit sink "${this.id}" failed, and will be repeated until it succeeds: ${causeOf(error)}`,
    );
  }

  databaseFailed(error: unknown): void {
    this.#warn(
      'database',
      `Cannot read or move the cursor of the audit sink "${this.id}", so its records are delayed or repeated: ${causeOf(error)}`,
    );
  }

  #warn(warning: Warning, message: string): void {
    const now = performance.now();
    const last = this.#warnedAt.get(warning) ?? -Infinity;
    if (now - last >= REPEAT_WARNING_AFTER_MS) {
      this.#warnedAt.set(warning, now);
      this.services.logger.warn(message);
    }
  }
}

/** Keeps the end of the message, since Knex puts the statement before the cause. */
function causeOf(error: unknown): string {
  return toError(error).message.slice(-MAX_CAUSE_LENGTH);
}
