import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';
import { LogEvent, LogQuery, LogSubject } from './logs';
import { UsageByPod } from './usage';
import { ClusterWorkloads, WorkloadItem } from './workloads';

/** The subprotocol of the `live` WebSocket. A browser offers its Backstage token as a second one. */
export const LIVE_PROTOCOL = 'periscope.live.v1';

/** The server sends something at least this often. */
export const LIVE_HEARTBEAT_MS = 20_000;

/** A service's objects, or all of one kind on a cluster. */
export type ListingSubject =
  | {
      entityRef: string;
      /** Leaves out usage, and the kinds that have no health. */
      healthOnly?: boolean;
    }
  | { cluster: string; apiGroup?: string; kind: string; namespace?: string };

export type LiveRequest =
  | ({ type: 'workloads'; id: number } & ListingSubject)
  | { type: 'logs'; id: number; subject: LogSubject; query: LogQuery }
  | { type: 'unsubscribe'; id: number }
  /** A newer token of the same user. */
  | { type: 'token'; token: string };

export type LiveMessage =
  | { type: 'heartbeat' }
  /** Starts a subscription, or starts it again from nothing. Each cluster then follows as it answers. */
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
  /** `items` are those that are new or changed. `removed` are `itemId`s. */
  | {
      type: 'cluster';
      id: number;
      cluster: ClusterWorkloads;
      removed: string[];
      /** Present when it is new, and then whole. */
      usage?: UsageByPod;
    }
  | { type: 'logs'; id: number; events: LogEvent[]; isLast?: true }
  | { type: 'error'; id: number; status: number; message: string };

export function itemId({
  apiVersion,
  kind,
  namespace,
  name,
}: WorkloadItem): string {
  return `${apiVersion}/${kind}/${namespace}/${name}`;
}
