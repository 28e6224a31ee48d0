import { Usage } from './usage';
import { AccessDecision, Health } from './workloads';

/** One object on a cluster. */
export interface ObjectRef {
  /** Empty for the core group. It may be left out for the kinds that Workloads always shows. */
  apiGroup?: string;
  kind: string;
  namespace?: string;
  name: string;
}

export interface ObjectEvent {
  type: string;
  reason: string;
  message: string;
  count: number;
  lastSeen: string | null;
}

/** What each action takes besides its object. They are at `POST clusters/:cluster/actions/<name>`. */
export interface ActionInputs {
  restart: object;
  scale: { replicas: number };
  /** With a `uid`, an object that has since been replaced by a namesake is left alone. */
  delete: { uid?: string };
  evict: { uid?: string };
  trigger: object;
  suspend: { suspend: boolean };
  /** The YAML must have the `resourceVersion` that it was read at. With that reading's `fingerprint`, a newer status is no conflict. */
  edit: { yaml: string; fingerprint?: string; dryRun?: boolean };
  reveal: { key: string };
  rollback: { revision: number; reason: string };
}

export type ActionName = keyof ActionInputs;

export interface ActionResult {
  /** Finds the action in the audit history, and in the API server's own audit log. */
  requestId: string;
  /** `edit`: from the live object to the result, in the unified format. Absent if nothing changes. */
  diff?: string;
  /** `trigger`: the new Job's name. */
  job?: string;
  /** `reveal`: the key's value. It is in base64 if it is not text. */
  value?: string;
  isBase64?: boolean;
}

/** `GET clusters/:cluster/object` */
export interface ObjectDetail extends ObjectRef {
  apiVersion: string;
  uid: string;
  createdAt: string;
  status?: string;
  health?: Health;
  /** What `kubectl get -o wide` prints. */
  columns: Record<string, string>;
  labels: Record<string, string>;
  conditions: Array<{
    type: string;
    status: string;
    reason?: string;
    message?: string;
  }>;
  /** Newest first. Null if the user may not list events. */
  events: ObjectEvent[] | null;
  /** A Secret's values are masked. */
  yaml: string;
  /** Stands for all that an edit would overwrite. Absent if the object cannot be edited. */
  fingerprint?: string;
  /** By container, added up over a workload's measured pods. Absent without metrics. */
  usage?: { pods: number; containers: Array<Usage & { name: string }> };
  secretKeys?: string[];
  replicas?: number;
  /** The HorizontalPodAutoscaler that would undo a scale. */
  autoscaler?: string;
  isSuspended?: boolean;
  /** Says which deployment tool would undo a change. */
  managedBy?: string;
  /** Those that apply to it. */
  actions: Partial<Record<ActionName, AccessDecision>>;
}

/** `GET clusters/:cluster/problem`: what is wrong with a pod or a workload, in words. */
export interface Problem {
  summary: string;
  event?: ObjectEvent;
  /** The last lines of the run that failed; or why they cannot be shown. */
  log?: { container: string; text?: string; message?: string };
}

/** An item of `GET clusters/:cluster/revisions`, which are newest first. */
export interface WorkloadRevision {
  revision: number;
  createdAt: string;
  images: string[];
  changeCause?: string;
  /** From today's pod template to this one. Absent if they are the same. */
  diff?: string;
}
