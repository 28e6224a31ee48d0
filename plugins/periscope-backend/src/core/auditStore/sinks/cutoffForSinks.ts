import { LoggerService } from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { SinkCursor } from './SinkCursor';

const DAY_MS = 24 * 60 * 60 * 1000;
/** Long enough to notice that a deployment has dropped a module by mistake. */
const FORGET_AFTER_DAYS = 7;

/** Moves retention's cutoff back to keep undelivered entries, and forgets sinks that no replica has any more. */
export async function cutoffForSinks(
  knex: Knex,
  cutoffMs: number,
  logger: LoggerService,
): Promise<number> {
  let earliestMs = cutoffMs;
  for (const cursor of await SinkCursor.all(knex)) {
    const {
      entries = 0,
      oldestMs = Infinity,
      unseenForMs = 0,
    } = (await cursor.backlog()) ?? {};
    if (unseenForMs > FORGET_AFTER_DAYS * DAY_MS) {
      logger.warn(
        `No replica has had the audit sink "${cursor.id}" for ${FORGET_AFTER_DAYS} days, so its cursor is removed. ` +
          `Retention no longer keeps the ${entries} entries that it has not received.`,
      );
      await cursor.remove();
      continue;
    }
    if (oldestMs < cutoffMs) {
      logger.warn(
        `Expired audit records are kept, because the sink "${cursor.id}" has not received those since ${new Date(oldestMs).toISOString()}. ` +
          `Fix the sink, or remove its module and wait ${FORGET_AFTER_DAYS} days.`,
      );
    }
    // An outcome is delivered with its whole record, so the extra day keeps the intents of undelivered outcomes.
    earliestMs = Math.min(earliestMs, oldestMs - DAY_MS);
  }
  return earliestMs;
}
