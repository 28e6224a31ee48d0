import type {
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { conditionOf, CronJob, is, Job } from '../objects';
import { rejectedPodsInEvents } from './podCreation';

/** Whether a Job's failures no longer matter: it has succeeded after all, or its CronJob has since, or is suspended. */
export function isJobHistory(job: Job, cluster: RuleContext): boolean {
  const [owner] = cluster.ownersOf(job);
  if (
    conditionOf(job, 'Complete', 'True') ||
    conditionOf(job, 'SuccessCriteriaMet', 'True') ||
    job.spec?.suspend
  ) {
    return true;
  }
  return (
    is<CronJob>(owner, KINDS.CronJob) &&
    (Boolean(owner.spec?.suspend) ||
      (owner.status?.lastSuccessfulTime ?? '') >
        (job.metadata.creationTimestamp ?? ''))
  );
}

export const jobRule: ProblemRule<Job> = {
  id: 'jobs',
  kinds: [KINDS.Job],
  check(job, cluster) {
    if (isJobHistory(job, cluster)) {
      return [];
    }
    const failed =
      conditionOf(job, 'Failed', 'True') ??
      conditionOf(job, 'FailureTarget', 'True');
    if (!failed) {
      return job.status?.active ? [] : rejectedPodsInEvents(job, cluster);
    }
    const isLate = failed.reason === 'DeadlineExceeded';
    return [
      {
        code: isLate ? 'JobDeadlineExceeded' : 'JobFailed',
        summary: isLate
          ? `The Job ${job.metadata.name} was stopped at its deadline of ${job.spec?.activeDeadlineSeconds} seconds.`
          : `The Job ${job.metadata.name} has failed: ${failed.message ?? failed.reason}.`,
        evidence: [`${failed.reason}: ${failed.message}`],
        fix: isLate
          ? 'Raise activeDeadlineSeconds, or find out why it takes longer.'
          : 'Its pods are gone. Run it again with restartPolicy Never, which keeps the failed pods and their logs.',
        action: 'edit',
        since: failed.lastTransitionTime,
        dependsOn: [job],
      },
    ];
  },
};
