import { ClusterState, toError } from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { Cluster } from '../clusters/Cluster';
import { accessOf } from '../identity/accessOf';
import { User } from '../identity/UserResolver';
import { statusOf } from '../util/HttpError';
import { withDeadline } from '../util/withDeadline';
import { BusyError, busyMessage } from './retrying/BusyError';
import { Throttle } from './retrying/Throttle';

const CLUSTERS_AT_ONCE = 16;

/**
 * Queries several clusters concurrently. A denial or a timeout becomes that cluster's state, and does not fail the
 * others.
 */
export function askEachCluster<T>(
  user: User,
  clusters: Cluster[],
  deadlineMs: number,
  ask: (cluster: Cluster, signal: AbortSignal) => Promise<T>,
): Promise<Array<{ state: ClusterState; answer?: T }>> {
  const limit = pLimit(CLUSTERS_AT_ONCE);
  const askOne = async (
    cluster: Cluster,
  ): Promise<{ state: ClusterState; answer?: T }> => {
    const { name } = cluster;
    const known = knownState(user, cluster);
    const over = new AbortController();
    try {
      const answer = await withDeadline(
        ask(cluster, over.signal),
        deadlineMs,
        () =>
          Throttle.of(cluster, user.ref)
            ? new BusyError(busyMessage(name))
            : new Error(
                `${name} did not answer within ${deadlineMs / 1000} seconds. ` +
                  'Check that its API server is up, and that the Backstage backend can reach it.',
              ),
      );
      return { state: { ...known, status: 'ok' }, answer };
    } catch (error) {
      over.abort();
      const status = statusOf(error) === 403 ? 'denied' : 'unreachable';
      const { message } = toError(error);
      const busy = error instanceof BusyError && { isBusy: true };
      return { state: { ...known, status, message, ...busy } };
    }
  };
  return Promise.all(clusters.map(cluster => limit(askOne, cluster)));
}

/** The part of a cluster's state that is known without calling it. */
export function knownState(
  user: User,
  { name, title, authorization }: Cluster,
): Omit<ClusterState, 'status'> {
  const access = accessOf(user, { name, authorization });
  return {
    name,
    title,
    mode: authorization.mode,
    tier: access?.tier ?? null,
    loan: access?.grant,
    hasAccess: Boolean(access),
  };
}
