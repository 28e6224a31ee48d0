import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import {
  fieldOwnersOf,
  owns,
} from '../../../core/kubernetes/changes/managedFields';
import { Draft, timeOf } from '../Draft';
import { refOf, releaseOf } from './outlineWorkloads';
import { Revision } from './rollouts';
import { isAbout, ScalingStep, timesOf } from './scalingSteps';

const DESIRED_REPLICAS = 'deployment.kubernetes.io/desired-replicas';
const SAME_SCALING_MS = 10_000;

interface Scaling {
  time: number;
  from?: number;
  to: number;
  manager?: string;
  cause?: string;
}

/** The changes of a workload's replica count, oldest first. */
export function scalingsOf(
  workload: JsonMap,
  known: {
    revisions: Revision[];
    steps: ScalingStep[];
    events: JsonMap[];
    autoscalers: JsonMap[];
  },
): Draft[] {
  const scalings: Scaling[] = withoutRollouts(known.steps, known.revisions);
  for (const rescale of rescalesOf(workload, known.autoscalers, known.events)) {
    const same = scalings.find(
      ({ time, to }) =>
        to === rescale.to && Math.abs(time - rescale.time) <= SAME_SCALING_MS,
    );
    Object.assign(same ?? {}, {
      manager: rescale.manager,
      cause: rescale.cause,
    });
    scalings.push(...(same ? [] : [rescale]));
  }
  scalings.sort((a, b) => a.time - b.time);

  const { replicas } = mapAt(workload, 'spec');
  const owners = fieldOwnersOf(workload).filter(owner =>
    owns(owner, workload, ['spec', 'replicas']),
  );
  const last = scalings.at(-1);
  if (owners.length === 1 && last?.to === replicas && last) {
    last.manager ??= owners[0].manager;
  } else if (
    owners.length === 1 &&
    typeof replicas === 'number' &&
    owners[0].time &&
    ownsOnlyReplicas(owners[0].fields)
  ) {
    // This outlasts the events, and is the only trace of a StatefulSet's scaling.
    scalings.push({
      time: timeOf(owners[0].time),
      to: replicas,
      manager: owners[0].manager,
    });
  }

  const object = refOf(workload);
  return scalings.map(({ time, from, to, manager, cause }) => ({
    type: 'scale',
    object,
    time,
    manager,
    replicas: to,
    release: releaseOf(workload),
    changes: [{ path: 'spec.replicas', from, to }],
    what: `scaled ${object.name}${from === undefined ? '' : ` from ${from}`} to ${to}${cause ? ` (${cause})` : ''}`,
  }));
}

function ownsOnlyReplicas(fields: JsonMap): boolean {
  return JSON.stringify(fields) === '{"f:spec":{"f:replicas":{}}}';
}

/** A rollout scales its new ReplicaSet up until that has the replicas that the last one was meant to have. */
function withoutRollouts(
  steps: ScalingStep[],
  revisions: Revision[],
): ScalingStep[] {
  const finished = new Set<Revision>();
  return steps.filter(({ time, replicaSet, from, to }) => {
    const at = revisions.findLastIndex(
      revision =>
        revision.time <= time && refOf(revision.object).name === replicaSet,
    );
    const [revision, next] = [revisions[at], revisions[at + 1]];
    if (
      !revision ||
      (next && next.time <= time && (next.time < time || to < from))
    ) {
      return false;
    }
    // If it is not known when the next rollout began, any step down may have been part of it.
    if (to < from && next?.isTimeApproximate) {
      return false;
    }
    // During a rollout, a scaling is shared out among the ReplicaSets, and no one step has its numbers.
    if (
      steps.some(
        other => other.time === time && other.replicaSet !== replicaSet,
      )
    ) {
      return false;
    }
    if (finished.has(revision)) {
      return true;
    }
    const previous = revisions[at - 1]?.object;
    // A ReplicaSet that was used again has lost that count, and only its own steps show how long the rollout went on.
    const isReused = revisions
      .slice(at)
      .some(({ object }) => object === previous);
    const desired = Number(
      textAt(previous, 'metadata', 'annotations', DESIRED_REPLICAS) ??
        (from === 0 ? to : 0),
    );
    const isBesideOther = (): boolean =>
      steps.some(
        other =>
          other.replicaSet !== replicaSet &&
          other.time >= time - 1000 &&
          other.time < (next?.time ?? Infinity),
      );
    const isFirst = from === 0 && time - revision.time <= SAME_SCALING_MS;
    const isStep =
      to > from &&
      (isReused
        ? isFirst || isBesideOther()
        : to <= desired && (from > 0 || isFirst));
    if (!isStep || (!isReused && to === desired)) {
      finished.add(revision);
    }
    return !isStep;
  });
}

export function autoscalersOf(
  workload: JsonMap,
  autoscalers: JsonMap[],
): JsonMap[] {
  const { kind, namespace, name } = refOf(workload);
  return autoscalers.filter(autoscaler => {
    const target = mapAt(autoscaler, 'spec', 'scaleTargetRef');
    return (
      target.kind === kind &&
      target.name === name &&
      refOf(autoscaler).namespace === namespace
    );
  });
}

function rescalesOf(
  workload: JsonMap,
  autoscalers: JsonMap[],
  events: JsonMap[],
): Scaling[] {
  const own = autoscalersOf(workload, autoscalers);
  return events
    .filter(
      event =>
        event.reason === 'SuccessfulRescale' &&
        own.some(autoscaler => isAbout(event, autoscaler)),
    )
    .flatMap(event => {
      const [, to, cause] =
        textAt(event, 'message')?.match(
          /New size: (\d+); reason: (.{0,200})/,
        ) ?? [];
      return to
        ? timesOf(event).map(time => ({
            time,
            to: Number(to),
            cause,
            manager: 'horizontal-pod-autoscaler',
          }))
        : [];
    });
}
