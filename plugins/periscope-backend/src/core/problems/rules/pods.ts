import type {
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { conditionOf, is, Job, Node, Pod, refTo } from '../objects';
import { progressOf } from '../progressOf';
import { containerFindings } from './containers';
import { isJobHistory } from './jobs';
import { setupFindings } from './podSetup';
import { schedulingFindings } from './scheduling';

/** A load balancer's controller takes about half a minute to register a pod. */
const GATE_SECONDS = 45;

export const podRule: ProblemRule<Pod> = {
  id: 'pods',
  kinds: [KINDS.Pod],
  check(pod, cluster) {
    const {
      phase,
      containerStatuses = [],
      initContainerStatuses = [],
    } = pod.status ?? {};
    const isSteady =
      conditionOf(pod, 'Ready', 'True') &&
      containerStatuses.every(({ restartCount }) => restartCount === 0) &&
      initContainerStatuses.every(({ restartCount }) => restartCount === 0);
    if (isSteady || phase === 'Succeeded' || pod.metadata.deletionTimestamp) {
      return [];
    }
    if (phase === 'Failed') {
      return failedPodFindings(pod, cluster);
    }
    if (!pod.spec?.nodeName) {
      return schedulingFindings(pod, cluster);
    }
    const lost = lostNodeFindings(pod, cluster);
    const own = lost.length > 0 ? lost : containerFindings(pod, cluster);
    return own.length > 0
      ? own
      : [...setupFindings(pod, cluster), ...gateFindings(pod, cluster)];
  },
};

function failedPodFindings(pod: Pod, cluster: RuleContext): ProblemFinding[] {
  const [owner] = cluster.ownersOf(pod);
  const isJob = is<Job>(owner, KINDS.Job);
  // A failed pod stays until it is collected, long after its workload has recovered.
  if (
    owner?.metadata.uid &&
    (isJob ? isJobHistory(owner, cluster) : progressOf(owner) !== 'progressing')
  ) {
    return [];
  }
  const findings = pod.status?.reason
    ? [stoppedByNode(pod)]
    : containerFindings(pod, cluster);
  if (isJob) {
    // Until the Job gives up, it may yet succeed.
    const hasFailed = ['Failed', 'FailureTarget'].some(type =>
      conditionOf(owner, type, 'True'),
    );
    return hasFailed || !owner.metadata.uid
      ? findings
      : findings.map(finding => ({ ...finding, severity: 'warning' }));
  }
  // Once its workload has made a newer pod, that one says what is wrong.
  const newest = owner && newestLivePods(cluster).get(owner);
  return newest && newest >= (pod.metadata.creationTimestamp ?? '')
    ? []
    : findings;
}

const newestLive = new WeakMap<RuleContext, Map<unknown, string>>();

/** For each owner, when its newest pod that has not failed was created. A workload may have thousands of evicted pods. */
function newestLivePods(cluster: RuleContext): Map<unknown, string> {
  let byOwner = newestLive.get(cluster);
  if (!byOwner) {
    byOwner = new Map();
    for (const pod of cluster
      .own<Pod>(KINDS.Pod)
      .filter(({ status }) => status?.phase !== 'Failed')) {
      const [owner] = cluster.ownersOf(pod);
      const { creationTimestamp = '' } = pod.metadata;
      if (creationTimestamp > (byOwner.get(owner) ?? '')) {
        byOwner.set(owner, creationTimestamp);
      }
    }
    newestLive.set(cluster, byOwner);
  }
  return byOwner;
}

/** The containers' exit codes then say only that they were killed. */
function stoppedByNode(pod: Pod): ProblemFinding {
  const { reason, message = '' } = pod.status ?? {};
  const since =
    conditionOf(pod, 'Ready')?.lastTransitionTime ?? pod.status?.startTime;
  const evidence = [`${reason}: ${message}`];
  if (reason === 'Evicted') {
    const isStorage = /ephemeral|EmptyDir|DiskPressure/i.test(message);
    return {
      code: 'Evicted',
      summary: `The pod was evicted. ${message}`,
      fix: isStorage
        ? "Write less to the container's disk, or raise its ephemeral-storage request and limit."
        : 'Set requests that match what it uses: a node under pressure first evicts the pods that exceed theirs.',
      action: 'edit',
      evidence,
      since,
    };
  }
  return reason === 'DeadlineExceeded'
    ? {
        code: 'PodDeadlineExceeded',
        summary: `The pod was stopped after its activeDeadlineSeconds of ${pod.spec?.activeDeadlineSeconds}.`,
        fix: 'Raise the deadline, or find out why the pod takes longer.',
        evidence,
        since,
      }
    : {
        code: 'PodRejected',
        summary: `The node ${pod.spec?.nodeName} stopped or rejected the pod (${reason}). ${message}`,
        fix: 'Correct what the node names, and create the pod again.',
        detail: reason,
        evidence,
        since,
      };
}

/** The node controller marks the pods of a silent node as not ready, and leaves their containers' statuses as they were. */
function lostNodeFindings(pod: Pod, cluster: RuleContext): ProblemFinding[] {
  const ready = conditionOf(pod, 'Ready', 'False');
  const isMarked =
    ready &&
    conditionOf(pod, 'ContainersReady', 'True') &&
    unmetGates(pod).length === 0;
  if (
    !isMarked &&
    pod.status?.phase !== 'Unknown' &&
    pod.status?.reason !== 'NodeLost'
  ) {
    return [];
  }
  const name = pod.spec?.nodeName ?? '';
  const node = cluster.get<Node>(KINDS.Node, name);
  const nodeReady = node && conditionOf(node, 'Ready');
  if (nodeReady?.status === 'True') {
    return [];
  }
  return [
    {
      code: 'NodeNotReady',
      object: refTo(KINDS.Node, name),
      isVirtual: node === null,
      summary: `The node ${name} is not ready, so its pods get no traffic.`,
      evidence: [
        `The pod ${pod.metadata.name} is marked as not ready, although its containers were last reported ready.`,
        nodeReady?.message,
      ],
      fix: 'Ask your platform team to check the node. By default, its pods are replaced after five minutes, except those of a StatefulSet.',
      since: ready?.lastTransitionTime,
    },
  ];
}

function unmetGates(pod: Pod): string[] {
  return (pod.spec?.readinessGates ?? [])
    .map(gate => gate.conditionType)
    .filter(type => !conditionOf(pod, type, 'True'));
}

function gateFindings(pod: Pod, cluster: RuleContext): ProblemFinding[] {
  const since = conditionOf(pod, 'ContainersReady', 'True')?.lastTransitionTime;
  return unmetGates(pod)
    .filter(() => cluster.hasLasted(since, GATE_SECONDS))
    .map(type => ({
      code: 'ReadinessGate',
      detail: type,
      summary: `The pod is not ready, because its readiness gate ${type} is not met.`,
      evidence: [
        conditionOf(pod, type)?.message ??
          'Its containers are ready, and no controller has set that condition to True.',
      ],
      fix: "Check the controller that sets this condition, which is usually a load balancer's.",
      since,
    }));
}
