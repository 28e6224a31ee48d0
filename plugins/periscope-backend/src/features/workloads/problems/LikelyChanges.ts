import {
  ObjectRef,
  ServiceProblem,
  Timeline,
  TimelineEntry,
} from '@periscope/plugin-periscope-common';
import { Caller } from '../../../core/identity/Callers';
import { FoundSubject } from '../../../core/identity/Subjects';

/** A change that is older than this when a problem begins is not pointed to. */
const SHORTLY_BEFORE_MS = 30 * 60_000;
/** A problem's time has whole seconds, and comes from a node's clock. */
const SKEW_MS = 2000;
const KINDS_WITH_CHANGES = [
  'Deployment',
  'StatefulSet',
  'DaemonSet',
  'CronJob',
];

export interface TimelineReader {
  read(
    caller: Caller,
    request: FoundSubject & { only: ObjectRef[] },
  ): Promise<Timeline>;
}

/** Finds the change that each problem began after. */
export class LikelyChanges {
  constructor(private readonly timelines: TimelineReader) {}

  /** The changes to these problems' workloads. */
  async read(
    caller: Caller,
    { clusters, scope, entityRef }: FoundSubject,
    cluster: string,
    problems: ServiceProblem[],
  ): Promise<TimelineEntry[]> {
    const only = problems.flatMap(workloadsOf);
    if (only.length === 0) {
      return [];
    }
    const reading = this.timelines.read(caller, {
      clusters,
      entityRef,
      scope: { ...scope, clusters: [cluster] },
      only,
    });
    return (await reading).items;
  }
}

/** `entries` are newest first. */
export function withLikelyChange(
  problem: ServiceProblem,
  entries: TimelineEntry[],
): ServiceProblem {
  const workloads = workloadsOf(problem);
  const began = Date.parse(problem.since ?? '');
  const isOfWorkload = ({
    type,
    object,
    usedBy,
    isCreation,
    changes,
  }: TimelineEntry): boolean =>
    !isCreation &&
    // Pods do not see a ConfigMap's labels.
    !(usedBy && changes?.every(({ path }) => path.startsWith('metadata.'))) &&
    (type === 'rollout' ? [object] : (usedBy ?? [])).some(
      ({ kind, namespace, name }) =>
        workloads.some(
          ref =>
            ref.kind === kind &&
            ref.namespace === namespace &&
            ref.name === name,
        ),
    );
  for (const entry of entries) {
    const before = began - Date.parse(entry.time);
    const part = (entry.parts ?? [entry]).find(isOfWorkload);
    if (part && before >= -SKEW_MS && before <= SHORTLY_BEFORE_MS) {
      return {
        ...problem,
        change: entry.parts
          ? {
              ...entry,
              changes: part.changes,
              changesOmitted: part.changesOmitted,
              parts: [part],
            }
          : entry,
      };
    }
  }
  return problem;
}

export function workloadsOf({
  object,
  affected,
  since,
}: ServiceProblem): ObjectRef[] {
  return since
    ? [object, ...affected].filter(({ kind }) =>
        KINDS_WITH_CHANGES.includes(kind),
      )
    : [];
}
