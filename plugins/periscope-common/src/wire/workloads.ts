import { ServiceScope } from '../serviceScope';
import { Tier } from '../tiers';
import { ClusterState } from './access';

export type Health = 'healthy' | 'progressing' | 'failing' | 'idle';

/** A denial by the cluster's RBAC, in parts, so that a screen can explain several denials in one sentence. */
export interface MissingAccess {
  /** The start of the sentence, which names who was denied, such as "Your tier on prod is read, which may not". */
  subject: string;
  /** The rest of the sentence, such as "patch deployments in shop". */
  access: string;
  /** Whole sentences that say what to do about it. */
  advice: string;
}

/** Whether the user may do something, and if not, why. */
export type AccessDecision =
  | { allowed: true }
  | {
      allowed: false;
      /** The cause and the remedy, in whole sentences. */
      reason: string;
      /** The parts of `reason`, if the cluster's RBAC is the cause. */
      missing?: MissingAccess;
      /** The lowest tier that the `periscope-rbac` chart allows to do this. Absent if a higher tier would not help. */
      requiredTier?: Tier;
    };

export interface WorkloadItem {
  apiVersion: string;
  kind: string;
  namespace: string;
  name: string;
  /** What kubectl prints: STATUS for a pod or a Job, READY for a Deployment or a StatefulSet. */
  status: string;
  health: Health;
  createdAt: string;
  resourceVersion?: string;
  /** Every column of `kubectl get -o wide`, by the API server's name for it. */
  columns: Record<string, string>;
  /** Its controller. A pod's is its Deployment, and not the ReplicaSet between them. */
  owner?: { kind: string; name: string };
  /** A Deployment whose rollout cannot go on. */
  isStuck?: boolean;
  /** Present on kinds that can be restarted. */
  restart?: AccessDecision;
}

export interface ClusterWorkloads extends ClusterState {
  items: WorkloadItem[];
  /** Kinds that the user may not list. */
  deniedKinds: string[];
  /** Kinds with more objects than one answer holds. */
  truncatedKinds: string[];
  /** Custom kinds that the cluster could not list. */
  failedKinds: Array<{ kind: string; message: string }>;
}

/** `GET entities/:kind/:namespace/:name/workloads` */
export interface ServiceWorkloads {
  scope: ServiceScope;
  clusters: ClusterWorkloads[];
}
