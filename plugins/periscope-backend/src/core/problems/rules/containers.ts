import type {
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { conditionOf, Pod } from '../objects';
import { ContainerCase } from './ContainerCase';
import { configFinding, startFinding } from './containerStart';
import { crashFinding } from './crashes';
import { imageFinding } from './images';
import { readinessFinding } from './probes';

/** Migrations and waits for a dependency often take a minute. */
const SLOW_INIT_SECONDS = 120;

/** At most one finding for each container: the first thing that stops it. */
export function containerFindings(
  pod: Pod,
  cluster: RuleContext,
): ProblemFinding[] {
  const { initContainerStatuses = [], containerStatuses = [] } =
    pod.status ?? {};
  const since = conditionOf(
    pod,
    'ContainersReady',
    'False',
  )?.lastTransitionTime;
  const hasEnded =
    pod.status?.phase === 'Failed' ||
    (pod.spec?.restartPolicy !== 'Always' &&
      containerStatuses.length > 0 &&
      containerStatuses.every(({ state }) => state?.terminated));
  return [...initContainerStatuses, ...containerStatuses].flatMap(status => {
    const init = pod.spec?.initContainers?.find(
      ({ name }) => name === status.name,
    );
    const spec =
      init ?? pod.spec?.containers.find(({ name }) => name === status.name);
    const initRole =
      init?.restartPolicy === 'Always' ? 'sidecar' : 'init container';
    const role = init ? initRole : 'container';
    // The kubelet stops the sidecars of a pod that has ended, whatever they then exit with.
    if (!spec || (role === 'sidecar' && hasEnded)) {
      return [];
    }
    const one: ContainerCase = {
      pod,
      spec,
      status,
      role,
      title: `The ${role} ${spec.name}`,
      cluster,
    };
    const finding =
      imageFinding(one) ??
      configFinding(one) ??
      startFinding(one) ??
      crashFinding(one) ??
      readinessFinding(one) ??
      slowInitFinding(one);
    return finding
      ? { since, ...(!finding.object && { detail: spec.name }), ...finding }
      : [];
  });
}

function slowInitFinding({
  role,
  title,
  status,
  cluster,
}: ContainerCase): ProblemFinding | undefined {
  const since = status.state?.running?.startedAt;
  if (
    role !== 'init container' ||
    !cluster.hasLasted(since, SLOW_INIT_SECONDS)
  ) {
    return undefined;
  }
  return {
    code: 'InitContainerWaiting',
    severity: 'warning',
    summary: `${title} has not finished after ${SLOW_INIT_SECONDS / 60} minutes, and the pod cannot start until it does.`,
    fix: 'Read its log to see what it is waiting for.',
    log: { container: status.name, previous: false, run: `running/${since}` },
    since,
  };
}
