import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';
import { LogEvent, LogQuery, LogSubject } from './logs';
import { UsageByPod } from './usage';
import { ClusterWorkloads, WorkloadItem } from './workloads';

/** The subprotocol of the `live` WebSocket. A browser offers its Backstage token as a second subprotocol. */
export const LIVE_PROTOCOL = 'periscope.live.v1';

/** The longest interval between two server messages on the `live` WebSocket, in milliseconds. */
export const LIVE_HEARTBEAT_MS = 20_000;

/**
 * What a `workloads` subscription on the `live` WebSocket watches: a service's objects, or all objects of one kind on a
 * cluster.
 */
export type ListingSubject =
  | {
      entityRef: string;
      /** Omits CPU and memory usage, and the kinds that have no health status. */
      healthOnly?: boolean;
    }
  | { cluster: string; apiGroup?: string; kind: string; namespace?: string };

/** A message from the client on the `live` WebSocket. The client chooses an `id` for each subscription. */
export type LiveRequest =
  | ({ type: 'workloads'; id: number } & ListingSubject)
  | { type: 'logs'; id: number; subject: LogSubject; query: LogQuery }
  | { type: 'unsubscribe'; id: number }
  /** Replaces the socket's token with a newer one of the same user. */
  | { type: 'token'; token: string };

/** A message from the server on the `live` WebSocket. Its `id` names the subscription. */
export type LiveMessage =
  | { type: 'heartbeat' }
  /** Starts or restarts a subscription from an empty state. A `cluster` message follows as each cluster responds. */
  | {
      type: 'service';
      id: number;
      scope: ServiceScope;
      clusters: Array<
        Pick<
          ClusterState,
          'name' | 'title' | 'mode' | 'tier' | 'loan' | 'hasAccess'
        >
      >;
    }
  /** The cluster's `items` are only the new and changed ones. `removed` has the `itemId` of each item that is gone. */
  | {
      type: 'cluster';
      id: number;
      cluster: ClusterWorkloads;
      removed: string[];
      /** The usage of all pods, which replaces the previous usage. Present only when there is a new reading. */
      usage?: UsageByPod;
    }
  | { type: 'logs'; id: number; events: LogEvent[]; isLast?: true }
  | { type: 'error'; id: number; status: number; message: string };

/** Returns the ID by which the `live` WebSocket refers to an item that was removed. */
export function itemId({
  apiVersion,
  kind,
  namespace,
  name,
}: WorkloadItem): string {
  return `${apiVersion}/${kind}/${namespace}/${name}`;
}
