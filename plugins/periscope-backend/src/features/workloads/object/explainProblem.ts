import type { V1ContainerStatus, V1Pod } from '@kubernetes/client-node';
import {
  JsonMap,
  mapsAt,
  Problem,
  textAt,
  toError,
} from '@periscope/plugin-periscope-common';
import { AsJson } from '../../../core/util/json/AsJson';
import { eventsOf } from './eventsOf';
import { Target } from './Target';

const LOG_LINES = 20;
const MAX_LOG_BYTES = 16 * 1024;

interface Finding {
  summary: string;
  /** The reason of the event that explains it best. */
  eventReason?: string;
  failedRun?: { container: string; previous: boolean };
}

/** Any kind may be asked about, and a custom resource's status can have any shape. */
function conditionOf(
  object: JsonMap,
  type: string,
  status: string,
): JsonMap | undefined {
  return mapsAt(object, 'status', 'conditions').find(
    condition => condition.type === type && condition.status === status,
  );
}

/** Why a Deployment's rollout cannot go on, if it cannot. */
export function stuckRollout(deployment: JsonMap): string | undefined {
  return textAt(
    conditionOf(deployment, 'ReplicaFailure', 'True') ??
      conditionOf(deployment, 'Progressing', 'False'),
    'message',
  );
}

/** Null if nothing is wrong now. Reading the log is recorded, as any such read is. */
export async function explainProblem(target: Target): Promise<Problem | null> {
  const object = await target.read();
  const finding = target.is('Pod')
    ? podFinding(object)
    : workloadFinding(object);
  if (!finding) {
    return null;
  }
  const [events, log] = await Promise.all([
    eventsOf(target, object),
    finding.failedRun && lastLines(target, finding.failedRun),
  ]);
  const warnings = (events ?? []).filter(({ type }) => type === 'Warning');
  // Of a failed pull's several events, the longest has the registry's own answer.
  const [best] = warnings
    .filter(({ reason }) => reason === finding.eventReason)
    .sort((a, b) => b.message.length - a.message.length);
  return { summary: finding.summary, event: best ?? warnings[0], log };
}

function workloadFinding(object: JsonMap): Finding | undefined {
  const stuck = stuckRollout(object);
  const failed = conditionOf(object, 'Failed', 'True');
  if (stuck) {
    return { summary: `The rollout is stuck: ${stuck}` };
  }
  return (
    failed && { summary: `It has failed: ${failed.message ?? failed.reason}` }
  );
}

function podFinding({ status = {} }: AsJson<V1Pod>): Finding | undefined {
  const unscheduled = status.conditions?.find(
    condition =>
      condition.type === 'PodScheduled' && condition.status === 'False',
  );
  if (unscheduled?.reason === 'Unschedulable') {
    return { summary: 'No node can take it.', eventReason: 'FailedScheduling' };
  }
  const containers = [
    ...(status.initContainerStatuses ?? []),
    ...(status.containerStatuses ?? []),
  ];
  const { phase, reason, message } = status;
  return (
    containers.map(containerFinding).find(Boolean) ??
    (phase === 'Failed'
      ? {
          summary: `It has failed: ${message ?? reason ?? 'no cause is given'}`,
        }
      : undefined)
  );
}

function containerFinding(
  status: AsJson<V1ContainerStatus>,
): Finding | undefined {
  const { name: container, state = {}, restartCount: restarts } = status;
  const { reason, message } = state.waiting ?? {};
  if (/Image/.test(String(reason))) {
    return {
      summary: `The image ${status.image} of the container ${container} cannot be pulled.`,
      eventReason: 'Failed',
    };
  }
  if (/Error$/.test(String(reason))) {
    return {
      summary: `The container ${container} cannot start: ${message ?? reason}`,
      eventReason: 'Failed',
    };
  }

  const isLooping =
    reason === 'CrashLoopBackOff' || (restarts > 0 && !status.ready);
  const ended = state.terminated ?? status.lastState?.terminated;
  const hasFailed = state.terminated ? ended?.exitCode !== 0 : isLooping;
  if (!ended || !hasFailed) {
    return undefined;
  }
  const what =
    ended.reason === 'OOMKilled'
      ? 'was killed for using more memory than its limit'
      : `${isLooping ? 'keeps crashing' : 'has failed'}, with exit code ${ended.exitCode}`;
  return {
    summary: `The container ${container} ${what}.`,
    eventReason: 'BackOff',
    failedRun: { container, previous: !state.terminated },
  };
}

async function lastLines(
  target: Target,
  { container, previous }: NonNullable<Finding['failedRun']>,
): Promise<Problem['log']> {
  const { gateway, caller, cluster } = target.context;
  const query = new URLSearchParams({
    container,
    previous: String(previous),
    tailLines: String(LOG_LINES),
    limitBytes: String(MAX_LOG_BYTES),
  });
  try {
    const log = await gateway.bytes(caller, cluster, {
      method: 'GET',
      accept: '*/*',
      path: `${target.path}/log`,
      query,
      entityHint: target.entityHint,
    });
    return { container, text: String(log) };
  } catch (error) {
    return { container, message: toError(error).message };
  }
}
