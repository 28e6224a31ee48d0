import {
  ANNOTATION_CLUSTER,
  ClusterState,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { User } from '../identity/UserResolver';
import { askEachCluster } from './askEachCluster';

const CLUSTER_DEADLINE_MS = 8000;

/** Asks the clusters that a service runs on. One that it names, and that is not registered, is `unreachable`. */
export async function askServiceClusters<T>(
  user: User,
  allClusters: Cluster[],
  scope: ServiceScope,
  ask: (cluster: Cluster, signal: AbortSignal) => Promise<T>,
): Promise<Array<{ state: ClusterState; answer?: T }>> {
  const { clusters, unknown } = clustersOfService(allClusters, scope);
  return [
    ...(await askEachCluster(user, clusters, CLUSTER_DEADLINE_MS, ask)),
    ...unknown.map(state => ({ state })),
  ];
}

export function clustersOfService(
  all: Cluster[],
  scope: ServiceScope,
): { clusters: Cluster[]; unknown: ClusterState[] } {
  const clusters = all.filter(
    ({ name }) => scope.clusters?.includes(name) ?? true,
  );
  const unknown = (scope.clusters ?? []).filter(
    name => !clusters.some(cluster => cluster.name === name),
  );
  return { clusters, unknown: unknown.map(name => unregistered(name, scope)) };
}

function unregistered(name: string, scope: ServiceScope): ClusterState {
  const message = scope.cluster
    ? `No cluster is registered as "${name}". Correct the service's ${ANNOTATION_CLUSTER} annotation, ` +
      'or ask your platform team to register that cluster.'
    : `The service depends on ${name}, which Periscope has rejected as a cluster. ` +
      'Your platform team finds the reason under problems in GET /api/periscope/clusters.';
  return {
    name,
    title: name,
    tier: null,
    hasAccess: false,
    status: 'unreachable',
    message,
  };
}
