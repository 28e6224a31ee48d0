import { JsonMap, ObjectRef } from '@periscope/plugin-periscope-common';
import { workerTask } from '../../../core/workers/workerTask';
import { Draft, isSameObject } from '../Draft';
import { restartsOf, warningsOf } from './failures';
import { objectsIn, RawList, refOf } from './outlineWorkloads';
import { revisionsOf, rolloutsOf } from './rollouts';
import { scalingsOf } from './scalings';
import { scalingStepsOf, timesOf } from './scalingSteps';

/** The rollouts, scalings, warnings and restarts of some workloads, from the lists that were read for them. */
function workloadDrafts(
  lists: RawList[],
  refs: ObjectRef[],
): { drafts: Draft[]; partialKinds: string[]; oldestEvent?: number } {
  const { objects, partialKinds } = objectsIn(lists);
  const ofKind = (...kinds: string[]): JsonMap[] =>
    objects.filter(({ kind }) => kinds.includes(String(kind)));
  const events = ofKind('Event');
  const known = {
    workloads: objects.filter(object =>
      refs.some(ref => isSameObject(ref, refOf(object))),
    ),
    revisions: ofKind('ReplicaSet', 'ControllerRevision'),
    pods: ofKind('Pod'),
    autoscalers: ofKind('HorizontalPodAutoscaler'),
  };
  const changes = known.workloads.flatMap(workload => {
    const steps = scalingStepsOf(workload, events);
    const revisions = revisionsOf(workload, known.revisions, steps);
    return [
      ...rolloutsOf(workload, revisions),
      ...scalingsOf(workload, { ...known, revisions, steps, events }),
    ];
  });
  const oldest = events
    .flatMap(timesOf)
    .reduce((a, b) => Math.min(a, b), Infinity);
  return {
    drafts: [
      ...changes,
      ...warningsOf(events, known),
      ...restartsOf(known),
    ].filter(({ time }) => Number.isFinite(time)),
    partialKinds,
    oldestEvent: oldest < Infinity ? oldest : undefined,
  };
}

export const workloadDraftsTask = workerTask(__filename, workloadDrafts);
