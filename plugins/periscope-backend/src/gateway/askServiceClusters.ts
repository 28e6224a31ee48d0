import {
  ANNOTATION_CLUSTER,
  ClusterState,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { Person } from '../identity/People';
import { askEachCluster } from './askEachCluster';

const CLUSTER_DEADLINE_MS = 8000;

/** Asks the clusters that a service runs on. One that it names, and that is not registered, is `unreachable`. */
export async function askServiceClusters<T>(
  person: Person,
  allClusters: Cluster[],
  scope: ServiceScope,
  ask: (cluster: Cluster, signal: AbortSignal) => Promise<T>,
): Promise<Array<{ state: ClusterState; answer?: T }>> {
  const clusters = allClusters.filter(
    ({ name }) => name === (scope.cluster ?? name),
  );
  if (scope.cluster && clusters.length === 0) {
    const name = scope.cluster;
    const message =
      `No cluster is registered as "${name}". Correct the service's ${ANNOTATION_CLUSTER} annotation, ` +
      'or ask your platform team to register that cluster.';
    const status = 'unreachable';
    return [{ state: { name, title: name, tier: null, status, message } }];
  }
  return askEachCluster(person, clusters, CLUSTER_DEADLINE_MS, ask);
}
