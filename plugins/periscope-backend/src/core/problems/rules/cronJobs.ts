import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { CronTime } from 'cron';
import { LRUCache } from 'lru-cache';
import { KINDS } from '../../kubernetes/builtInKinds';
import { CronJob } from '../objects';

const LATE_SECONDS = 30;

/** Finding a time takes up to milliseconds, and the answer changes only with each run. */
const secondTimes = new LRUCache<string, string>({ max: 10_000 });

/**
 * The second time that a schedule comes round after `from`, or '' if that is unknown. One miss may be no more than the
 * controller's own time zone, which the API does not tell.
 */
function secondTimeAfter(
  schedule: string,
  timeZone: string,
  from: string,
): string {
  const key = [schedule, timeZone, from].join();
  let time = secondTimes.get(key);
  if (time === undefined) {
    try {
      const cron = new CronTime(
        schedule
          .replaceAll('?', '*')
          .replace('@midnight', '@daily')
          .replace('@annually', '@yearly'),
        timeZone,
      );
      time = cron
        .getNextDateFrom(
          cron.getNextDateFrom(new Date(from), timeZone),
          timeZone,
        )
        .toJSDate()
        .toISOString();
    } catch {
      // Kubernetes takes a few forms that this library does not, such as @every.
      time = '';
    }
    secondTimes.set(key, time);
  }
  return time;
}

export const cronJobRule: ProblemRule<CronJob> = {
  id: 'cron-jobs',
  kinds: [KINDS.CronJob],
  check(cronJob, cluster) {
    const { spec, status, metadata } = cronJob;
    const last = status?.lastScheduleTime ?? metadata.creationTimestamp;
    if (!spec || spec.suspend || !last) {
      return [];
    }
    const since = secondTimeAfter(spec.schedule, spec.timeZone ?? 'UTC', last);
    if (!cluster.hasLasted(since, LATE_SECONDS)) {
      return [];
    }
    const evidence = [
      `Its schedule is ${spec.schedule}, and ${status?.lastScheduleTime ? `it last started a Job at ${last}` : 'it has never started a Job'}.`,
    ];
    const [active] = status?.active ?? [];
    if (active?.name && spec.concurrencyPolicy === 'Forbid') {
      return [
        {
          code: 'CronJobBlocked',
          severity: 'warning',
          summary: `The CronJob is missing its schedule, because the Job ${active.name} is still running and its concurrencyPolicy is Forbid.`,
          fix: "Find out why that Job does not end. An activeDeadlineSeconds in the Job's template would stop it.",
          dependsOn: [cronJob],
          evidence,
          since,
        },
      ];
    }
    const event = cluster
      .warningsOf(cronJob)
      .find(({ reason }) =>
        /^(FailedCreate|MissSchedule|TooManyMissedTimes|UnknownTimeZone)$/.test(
          reason,
        ),
      );
    const isRejected = event?.reason === 'FailedCreate';
    const deadline = spec.startingDeadlineSeconds;
    return [
      {
        code: 'CronJobMissedSchedule',
        severity: isRejected ? 'error' : 'warning',
        summary: `The CronJob is missing its schedule${isRejected ? `, because its Jobs cannot be created: ${event.message.replace(/^.*?is forbidden: /, '')}` : '.'}`,
        fix:
          deadline !== undefined && !isRejected
            ? `Raise its startingDeadlineSeconds of ${deadline}, after which a run is skipped.`
            : 'Read its events, and correct what they name.',
        action: 'edit',
        event,
        evidence,
        since,
      },
    ];
  },
};
