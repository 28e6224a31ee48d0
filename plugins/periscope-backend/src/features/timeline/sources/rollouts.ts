import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import {
  diffObjects,
  FieldChange,
  printPath,
} from '../../../core/kubernetes/changes/diffObjects';
import {
  FieldOwner,
  fieldOwnersOf,
  owns,
} from '../../../core/kubernetes/changes/managedFields';
import { showChanges } from '../../../core/kubernetes/changes/showChanges';
import { revisionsIn, templateOf } from '../../../core/kubernetes/revisions';
import { Draft, timeOf } from '../Draft';
import { refOf, releaseOf } from './outlineWorkloads';
import { ScalingStep } from './scalingSteps';

const MAX_ROLLOUTS = 20;
const REVISION_HISTORY = 'deployment.kubernetes.io/revision-history';
/** A controller makes its revision within moments of the write, unless it first waits for the old pods to stop. */
const CONTROLLER_LAG_MS = 60_000;

/** One time that a stored template was rolled out. A rollback uses a ReplicaSet or a ControllerRevision again. */
export interface Revision {
  object: JsonMap;
  /** A ControllerRevision that is used again forgets its earlier number. */
  number?: number;
  time: number;
  isTimeApproximate?: boolean;
}

/** Oldest first. */
export function revisionsOf(
  workload: JsonMap,
  stored: JsonMap[],
  steps: ScalingStep[],
): Revision[] {
  const own = revisionsIn(stored, workload).slice(0, MAX_ROLLOUTS);
  if (workload.kind !== 'Deployment') {
    return own
      .flatMap(({ object, revision }): Revision[] => {
        const [created, written] = [createdAt(object), lastWriteOf(object)];
        return written > created
          ? [
              { object, time: created },
              { object, number: revision, time: written },
            ]
          : [{ object, number: revision, time: created }];
      })
      .sort((a, b) => a.time - b.time || (a.number ?? 0) - (b.number ?? 0));
  }
  const revisions = own
    .flatMap(({ object, revision }) => {
      const earlier =
        textAt(object, 'metadata', 'annotations', REVISION_HISTORY)
          ?.split(',')
          .map(Number) ?? [];
      return [
        ...earlier.filter(number => number > 0 && number < revision),
        revision,
      ].map((number, use) => ({
        object,
        number,
        time: use === 0 ? createdAt(object) : NaN,
      }));
    })
    .sort((a, b) => a.number - b.number);
  revisions.forEach(
    (revision, at) =>
      Number.isNaN(revision.time) &&
      Object.assign(revision, timeOfReuse(revisions, at, steps)),
  );
  return revisions;
}

/** Nothing stores when a ReplicaSet was used again. Events show it for an hour, and later only the ReplicaSets' last writes do. */
function timeOfReuse(
  revisions: Revision[],
  at: number,
  steps: ScalingStep[],
): Pick<Revision, 'time' | 'isTimeApproximate'> {
  const [{ object }, previous] = [
    revisions[at],
    revisions[at - 1] ?? revisions[at],
  ];
  const earliest = previous.time || createdAt(object);
  const latest =
    revisions.slice(at + 1).find(({ time }) => time)?.time ?? Infinity;
  const isInRange = (time: number): boolean =>
    time >= earliest && time <= latest;
  const step = steps.find(
    ({ time, replicaSet, from, to }) =>
      isInRange(time) &&
      (replicaSet === refOf(object).name
        ? from === 0 && time > earliest
        : replicaSet === refOf(previous.object).name && to === 0),
  );
  const known = [
    step?.time ?? NaN,
    lastWriteOf(object),
    lastWriteOf(previous.object),
  ].filter(time => isInRange(time) && time > earliest);
  return {
    time: known.length > 0 ? Math.min(...known) : earliest,
    isTimeApproximate: step?.replicaSet !== refOf(object).name,
  };
}

export function rolloutsOf(workload: JsonMap, revisions: Revision[]): Draft[] {
  const { apiVersion, kind } = workload;
  const owners = fieldOwnersOf(workload).filter(
    owner => !owner.subresource && owns(owner, workload, ['spec', 'template']),
  );
  const asWorkload = ({ object }: Revision): JsonMap => ({
    apiVersion,
    kind,
    spec: { template: templateOf(object) },
  });
  const changedLater = new Set<string>();

  return revisions
    .map((revision, at) => ({
      revision,
      previous: revisions[at - 1] as Revision | undefined,
      next: revisions[at + 1] as Revision | undefined,
    }))
    .slice(-MAX_ROLLOUTS)
    .reverse()
    .map(({ revision, previous, next }): Draft => {
      const { number, time, isTimeApproximate } = revision;
      // If the revision before it has been pruned, a diff would be of several rollouts.
      const follows =
        previous &&
        (!number || !previous.number || previous.number === number - 1);
      const sides = follows
        ? { from: asWorkload(previous), to: asWorkload(revision) }
        : undefined;
      const changes = sides ? diffObjects(sides.from, sides.to) : [];
      const standing = changes.filter(
        ({ path, to }) =>
          to !== undefined && !changedLater.has(printPath(path)),
      );
      changes.forEach(({ path }) => changedLater.add(printPath(path)));
      const earliest = previous?.time ?? -Infinity;
      return {
        type: 'rollout',
        object: refOf(workload),
        time,
        isTimeApproximate: isTimeApproximate || undefined,
        between: [
          revisions
            .slice(0, revisions.indexOf(revision))
            .findLast(one => !one.isTimeApproximate)?.time ?? -Infinity,
          isTimeApproximate && time === earliest
            ? (next?.time ?? Infinity)
            : time,
        ],
        revision: number,
        isCreation: (!previous && (number ?? 1) === 1) || undefined,
        canRollBack: (!next && follows) || undefined,
        manager:
          ownerOf(owners, workload, standing) ??
          writerAt(
            owners,
            Math.max(earliest + 1, time - CONTROLLER_LAG_MS),
            time,
          ),
        release: releaseOf(workload),
        // Whoever may list the revisions can read these values. Credentials are masked all the same.
        ...(sides && showChanges(changes, sides, 'all')),
      };
    })
    .reverse();
}

/** The one tool that still owns what a rollout changed. */
function ownerOf(
  owners: FieldOwner[],
  workload: JsonMap,
  changes: FieldChange[],
): string | undefined {
  const found = owners.filter(owner =>
    changes.slice(0, 100).some(({ path }) => owns(owner, workload, path)),
  );
  return found.length === 1 ? found[0].manager : undefined;
}

function writerAt(
  owners: FieldOwner[],
  from: number,
  to: number,
): string | undefined {
  const found = owners.filter(
    ({ time }) => timeOf(time) >= from && timeOf(time) <= to,
  );
  return found.length === 1 ? found[0].manager : undefined;
}

function createdAt(object: JsonMap): number {
  return timeOf(textAt(mapAt(object, 'metadata'), 'creationTimestamp'));
}

function lastWriteOf(object: JsonMap): number {
  const times = fieldOwnersOf(object).flatMap(({ subresource, time }) =>
    subresource || !time ? [] : timeOf(time),
  );
  return Math.max(createdAt(object), ...times);
}
