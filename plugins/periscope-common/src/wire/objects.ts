import { AccessDecision } from './access';
import { Usage } from './usage';

/** A summary of an object's state. `idle` means that nothing is expected to run, as with a completed Job. */
export type Health = 'healthy' | 'progressing' | 'failing' | 'idle';

/** Identifies one object on a cluster, in the query of the object routes and the body of an action. */
export interface ObjectRef {
  /**
   * The object's API group, which is empty for the core group. Optional for the kinds that the Workloads tab always
   * shows.
   */
  apiGroup?: string;
  kind: string;
  namespace?: string;
  name: string;
}

/** A Kubernetes event about an object, as returned by the `object` and `problem` routes. */
export interface ObjectEvent {
  /** The event's type: `Normal` or `Warning`. */
  type: string;
  reason: string;
  message: string;
  /** How many times the event occurred. */
  count: number;
  /** When the event first occurred, if it has occurred more than once. */
  firstSeen?: string;
  /** When the event last occurred, or null if it has no time. */
  lastSeen: string | null;
}

/** The fields that each action takes, besides its object, in the body of `POST clusters/:cluster/actions/:action`. */
export interface ActionInputs {
  /** Restarts a workload's pods with a rollout. */
  restart: object;
  /** Sets a workload's number of replicas. */
  scale: { replicas: number };
  /** Deletes the object. With a `uid`, a newer object of the same name is not deleted. */
  delete: { uid?: string };
  /** Evicts a pod, respecting PodDisruptionBudgets. With a `uid`, a newer pod of the same name is not evicted. */
  evict: { uid?: string };
  /** Creates a Job from a CronJob. */
  trigger: object;
  /** Suspends or resumes a CronJob. */
  suspend: { suspend: boolean };
  /**
   * Replaces the object. The YAML must keep the `resourceVersion` that it was read with. If `fingerprint` is from the
   * same read, a change to the object's status alone is not a conflict.
   */
  edit: { yaml: string; fingerprint?: string; dryRun?: boolean };
  /** Returns the value of one key of a Secret. */
  reveal: { key: string };
  /** Restores a workload's pod template from an earlier revision. */
  rollback: { revision: number; reason: string };
}

/** A value of `:action` in `POST clusters/:cluster/actions/:action`. */
export type ActionName = keyof ActionInputs;

/** The response of `POST clusters/:cluster/actions/:action`. */
export interface ActionResult {
  /** The ID that identifies the action in the audit history, and in the API server's own audit log. */
  requestId: string;
  /** For `edit`: a unified diff from the live object to the result. Absent if nothing changes. */
  diff?: string;
  /** What the user may not expect of the action's effect. */
  warning?: string;
  /** For `trigger`: the new Job's name. */
  job?: string;
  /** For `reveal`: the key's value. */
  value?: string;
  /** For `reveal`: whether `value` is in base64, because it is not text. */
  isBase64?: boolean;
}

/** The response of `GET clusters/:cluster/object`: one object's state, events and available actions. */
export interface ObjectDetail extends ObjectRef {
  apiVersion: string;
  uid: string;
  createdAt: string;
  /** The object's status, as the Workloads tab shows it. */
  status?: string;
  health?: Health;
  /** The columns that `kubectl get -o wide` prints, by name. */
  columns: Record<string, string>;
  labels: Record<string, string>;
  conditions: Array<{
    type: string;
    status: string;
    reason?: string;
    message?: string;
  }>;
  /** The object's events, newest first. Null if the user may not list events. */
  events: ObjectEvent[] | null;
  /** The object as YAML. A Secret's values are masked. */
  yaml: string;
  /**
   * Identifies the content that an edit would overwrite. Send it with the `edit` action. Absent if the object cannot be
   * edited.
   */
  fingerprint?: string;
  /** The usage of each container, summed over the pods that have metrics. Absent without metrics. */
  usage?: { pods: number; containers: Array<Usage & { name: string }> };
  /** For a Secret: the names of its keys. */
  secretKeys?: string[];
  /** For a workload: the desired number of replicas. */
  replicas?: number;
  /** The HorizontalPodAutoscaler that would undo a scale. */
  autoscaler?: string;
  /** For a CronJob: whether it is suspended. */
  isSuspended?: boolean;
  /** A notice that names the deployment tool that would undo a change. */
  managedBy?: string;
  /** The actions that apply to the object, each with whether the user may run it. */
  actions: Partial<Record<ActionName, AccessDecision>>;
}

/** The response of `GET clusters/:cluster/problem`: an explanation of what is wrong with an object. */
export interface Problem {
  summary: string;
  /** The Kubernetes event that relates to the problem. */
  event?: ObjectEvent;
  /** The last log lines of the run that failed, in `text`, or the reason why they cannot be shown, in `message`. */
  log?: {
    container: string;
    /** The pod, which is in the namespace of the problem's object. */
    pod?: string;
    /** Changes with each new crash. */
    run?: string;
    text?: string;
    message?: string;
  };
}

/** One revision of a workload, as listed newest first by `GET clusters/:cluster/revisions`. */
export interface WorkloadRevision {
  revision: number;
  createdAt: string;
  images: string[];
  /** The revision's `kubernetes.io/change-cause` annotation. */
  changeCause?: string;
  /** A diff from the current pod template to this revision's. Absent if they are the same. */
  diff?: string;
}
