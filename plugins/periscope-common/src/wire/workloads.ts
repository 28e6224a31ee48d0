import { ServiceScope } from '../serviceScope';
import { AccessDecision, ClusterState } from './access';
import { Health } from './objects';
import { ClusterProblems } from './problems';

/** One Kubernetes object in a list, as sent by the `workloads` and `objects` routes and the `live` WebSocket. */
export interface WorkloadItem {
  apiVersion: string;
  kind: string;
  namespace: string;
  name: string;
  /** A short status, such as kubectl's STATUS column for a pod or a Job, or READY for a Deployment or a StatefulSet. */
  status: string;
  health: Health;
  createdAt: string;
  resourceVersion?: string;
  /** Every column of `kubectl get -o wide`, by the API server's name for it. */
  columns: Record<string, string>;
  /** The object's controller. For a Deployment's pod, this is the Deployment rather than the ReplicaSet. */
  owner?: { kind: string; name: string };
  /** Whether the object is a Deployment whose rollout cannot progress. */
  isStuck?: boolean;
  /** Whether the user may restart the object. Present only on kinds that can be restarted. */
  restart?: AccessDecision;
}

/** The listed objects of one cluster, in `ServiceWorkloads` and in a `cluster` message of the `live` WebSocket. */
export interface ClusterWorkloads extends ClusterState {
  items: WorkloadItem[];
  /** The kinds that the user may not list. */
  deniedKinds: string[];
  /** The kinds that have more objects than one response holds. */
  truncatedKinds: string[];
  /** The custom kinds that the cluster could not list. */
  failedKinds: Array<{ kind: string; message: string }>;
  /**
   * What is wrong, as in the `problems` routes, but without the text of logs. On the `live` WebSocket, it is absent until
   * the first checks have finished.
   */
  problems?: Pick<ClusterProblems, 'items' | 'unchecked' | 'omitted'>;
}

/**
 * The response of `GET entities/:kind/:namespace/:name/workloads`: a service's objects on each cluster.
 * `GET clusters/:cluster/objects` returns the same shape for one kind on one cluster.
 */
export interface ServiceWorkloads {
  scope: ServiceScope;
  clusters: ClusterWorkloads[];
}
