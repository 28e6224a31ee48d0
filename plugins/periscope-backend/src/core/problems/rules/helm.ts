import type {
  KubernetesObject,
  ProblemRule,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';

/** Twice Helm's default timeout. */
const STUCK_SECONDS = 600;

const revisionOf = ({ metadata }: KubernetesObject): number =>
  Number(metadata.labels?.version);

/** Reads only the labels of Helm's records. */
export const helmRule: ProblemRule = {
  id: 'helm',
  kinds: [
    KINDS.Deployment,
    KINDS.StatefulSet,
    KINDS.DaemonSet,
    KINDS.CronJob,
    KINDS.Secret,
  ],
  check(object, cluster) {
    const { annotations = {}, labels = {}, namespace } = object.metadata;
    // Where a whole namespace is checked, a release that failed before it made any workload is found by its record.
    const isRecord =
      object.kind === 'Secret' &&
      labels.owner === 'helm' &&
      /^(failed|pending|uninstalling)/.test(labels.status);
    const name = isRecord
      ? labels.name
      : annotations['meta.helm.sh/release-name'];
    // Superseded records are most of them, and are never the latest.
    const records = name
      ? cluster.list(KINDS.Secret, namespace, 'owner=helm,status!=superseded')
      : [];
    const [latest] = (records ?? [])
      .filter(({ metadata }) => metadata.labels?.name === name)
      .sort((a, b) => revisionOf(b) - revisionOf(a));
    const { status = '' } = latest?.metadata.labels ?? {};
    const since = latest?.metadata.creationTimestamp;
    const isStuck =
      status.startsWith('pending') && cluster.hasLasted(since, STUCK_SECONDS);
    if (
      (status !== 'failed' && !isStuck) ||
      (isRecord && revisionOf(object) !== revisionOf(latest))
    ) {
      return [];
    }
    return [
      {
        code: isStuck ? 'HelmReleaseStuck' : 'HelmReleaseFailed',
        severity: 'warning',
        object: { apiGroup: 'helm.sh', kind: 'Release', namespace, name },
        isVirtual: true,
        summary: isStuck
          ? `The Helm release ${name} is stuck in ${status}, which blocks every further upgrade.`
          : `Revision ${revisionOf(latest)} of the Helm release ${name} has failed.`,
        evidence: [
          `The status of revision ${revisionOf(latest)} is ${status}.`,
        ],
        fix: isStuck
          ? `If no Helm command is still running, run helm rollback ${name}.`
          : `Read the cause with helm history ${name}, and then upgrade again or roll back.`,
        dependsOn: isStuck ? [] : [object],
        since,
      },
    ];
  },
};
