import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';
import { ObjectRef, Problem } from './objects';
import { TimelineEntry } from './timeline';

/** An `error` keeps something from working. A `warning` is a fault that may be intended, or that leaves it working. */
export type ProblemSeverity = 'error' | 'warning';

/** The workload actions that a problem can offer as its fix. */
export type ProblemActionName = 'edit' | 'rollback' | 'scale' | 'delete';

/** One cause, with everything that suffers from it. */
export interface ServiceProblem extends Problem {
  /** A stable name for the kind of cause, such as `CrashLoop` or `MissingConfigMap`. */
  code: string;
  severity: ProblemSeverity;
  /** Where the cause is. For a pod's problem, this is the pod's workload. */
  object: ObjectRef;
  /** Set if `object` is not on the cluster, as with a missing ConfigMap or a Helm release. */
  isVirtual?: boolean;
  /** Up to 50 of the objects that suffer from it, with pods last. */
  affected: ObjectRef[];
  /** How many objects suffer from it in all. */
  affectedCount: number;
  /** What the cluster reports that shows it, as plain text. */
  evidence: string[];
  /** What to do, and the action that does it, if there is one. */
  fix?: {
    text: string;
    action?: { name: ProblemActionName; object: ObjectRef };
  };
  /** When it began, as far as the cluster shows. */
  since?: string;
  /** The last rollout or configuration change of its workload shortly before it began. It need not be the cause. */
  change?: TimelineEntry;
}

/** What is wrong on one cluster, worst first. */
export interface ClusterProblems extends ClusterState {
  items: ServiceProblem[];
  /** The kinds that a check needed, and that the user may not read or the cluster could not list. */
  unchecked: string[];
  /** How many more problems there are than `items` holds. */
  omitted?: number;
}

/** The response of `GET entities/:kind/:namespace/:name/problems` and of `GET clusters/:cluster/problems`. */
export interface ServiceProblems {
  scope: ServiceScope;
  clusters: ClusterProblems[];
}
