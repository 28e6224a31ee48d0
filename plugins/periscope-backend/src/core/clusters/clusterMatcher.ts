import { comparableServer } from '../config/serverMatcher';
import { Cluster } from './Cluster';
import { ClusterEntity } from './suppliers/catalogSupplier';

/**
 * Finds the configured cluster that an entity stands for: the one with its name, or else with its server or its ARN.
 * Nothing of the entity is used to reach that cluster, so the entity may come from any location.
 */
export function clusterMatcher(
  configured: Cluster[],
  otherNames: ReadonlyMap<string, string>,
): (entity: ClusterEntity) => Cluster | undefined {
  const byName = new Map<string, Cluster>();
  const byAddress = new Map<string, Cluster>();
  // In reverse, so that the first of several clusters at one server is the one that remains.
  for (const cluster of configured.toReversed()) {
    const { server, credential } = cluster.endpoint;
    byName.set(cluster.name.toLowerCase(), cluster);
    for (const url of [server, cluster.listedServer]) {
      if (url) {
        byAddress.set(comparableServer(url), cluster);
      }
    }
    if (credential.backend === 'eks' && credential.arn) {
      byAddress.set(credential.arn, cluster);
    }
  }
  for (const [otherName, name] of otherNames) {
    const cluster = byName.get(name.toLowerCase());
    if (cluster && !byName.has(otherName.toLowerCase())) {
      byName.set(otherName.toLowerCase(), cluster);
    }
  }
  return ({ name, server = '', arn = '' }) =>
    byName.get(name.toLowerCase()) ??
    byAddress.get(comparableServer(server)) ??
    byAddress.get(arn);
}
