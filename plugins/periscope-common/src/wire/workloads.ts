import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';

export type Health = 'healthy' | 'progressing' | 'failing' | 'idle';

/** Whether the cluster would let the person do something, and if not, why. */
export type Permission = { allowed: true } | { allowed: false; reason: string };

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
  restart?: Permission;
}

export interface ClusterWorkloads extends ClusterState {
  items: WorkloadItem[];
  /** Kinds that the person may not list. */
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
