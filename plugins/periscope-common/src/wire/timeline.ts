import { Change } from './changes';
import { ObjectRef } from './objects';

/** The values of a timeline entry's `type`. The last two are failures, and the others are changes. */
export const TIMELINE_TYPES = [
  'rollout',
  'helm',
  'config',
  'scale',
  'record',
  'warning',
  'restart',
] as const;

/** What a timeline entry is about. `record` is any other action that went through Periscope. */
export type TimelineType = (typeof TIMELINE_TYPES)[number];

/** One change to a service, or one of its failures. */
export interface TimelineEntry {
  time: string;
  cluster: string;
  type: TimelineType;
  object: ObjectRef;
  /** One sentence with who did what, where and why. */
  summary: string;
  changes?: Change[];
  /** How many more fields changed than `changes` holds. */
  changesOmitted?: number;
  /** The entity ref of the user. It is set only where an audit record proves it. */
  actor?: string;
  /** The tool that made the change, by its field manager, such as `helm` or `kubectl-set`. */
  manager?: string;
  /** The user's reason. */
  note?: string;
  /** The audit record of the change. */
  recordId?: string;
  /** The request of that record. */
  requestId?: string;
  /** Set if the change is known not to have gone through Periscope. */
  outsidePeriscope?: boolean;
  /** The revision of a rollout or of a Helm release. */
  revision?: number;
  /** Set if the change created the object. */
  isCreation?: boolean;
  /** Set if the cluster no longer shows exactly when it happened. */
  isTimeApproximate?: boolean;
  /** Set for a workload's latest rollout, if the cluster keeps the revision before it. */
  canRollBack?: boolean;
  /** For a ConfigMap or a Secret: the workloads whose pods use it. */
  usedBy?: ObjectRef[];
  /** For a Helm revision: the changes that it made. */
  parts?: TimelineEntry[];
  /** For a failure: how often it happened. */
  count?: number;
  /** For a failure that happened more than once: the last time. */
  lastTime?: string;
}

/** How far back one source of a timeline reaches on one cluster. */
export interface TimelineSource {
  cluster: string;
  source: 'rollouts' | 'helm' | 'config' | 'events' | 'records';
  /** The oldest time that the source knows of. Absent if it knows of nothing. */
  since?: string;
  /** What limits it, in words. */
  limit: string;
}

/** The response of `GET entities/:kind/:namespace/:name/timeline` and of `GET clusters/:cluster/timeline`. */
export interface Timeline {
  /** Up to 500 entries, newest first. */
  items: TimelineEntry[];
  /** One sentence for each part that is missing, with the reason. */
  warnings: string[];
  sources: TimelineSource[];
}
