import { JsonMap, textAt } from '@periscope/plugin-periscope-common';
import { describeEvent } from '../../../core/kubernetes/describeEvent';
import { timeOf } from '../Draft';

/** One resize of a ReplicaSet, for a rollout or because its Deployment was scaled. */
export interface ScalingStep {
  time: number;
  replicaSet: string;
  /** Some releases of Kubernetes leave out a count of zero. */
  from: number;
  to: number;
}

/** An event that was repeated keeps only its first and its last time. */
export function timesOf(event: JsonMap): number[] {
  const { firstSeen, lastSeen } = describeEvent(
    event as Parameters<typeof describeEvent>[0],
  );
  const isCombined = textAt(event, 'message')?.startsWith('(combined');
  return [
    ...new Set([isCombined ? NaN : timeOf(firstSeen), timeOf(lastSeen)]),
  ].filter(Number.isFinite);
}

export function isAbout(event: JsonMap, object: JsonMap): boolean {
  return (
    textAt(event, 'involvedObject', 'uid') === textAt(object, 'metadata', 'uid')
  );
}

/** Oldest first. Within a second, the API server's order of events is the order in which they were made. */
export function scalingStepsOf(
  deployment: JsonMap,
  events: JsonMap[],
): ScalingStep[] {
  return events
    .filter(
      event =>
        event.reason === 'ScalingReplicaSet' && isAbout(event, deployment),
    )
    .flatMap(event => {
      const [, replicaSet, counts = ''] =
        textAt(event, 'message')?.match(/replica set (\S+)(.*)$/) ?? [];
      const [from, to] = ['from', 'to'].map(word =>
        Number(counts.match(` ${word} (\\d+)`)?.[1] ?? 0),
      );
      return replicaSet
        ? timesOf(event).map(time => ({ time, replicaSet, from, to }))
        : [];
    })
    .sort((a, b) => a.time - b.time);
}
