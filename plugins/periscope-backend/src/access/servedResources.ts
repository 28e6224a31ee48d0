import {
  JsonMap,
  ResourceName,
  textAt,
  textsAt,
} from '@periscope/plugin-periscope-common';
import { HttpError } from '../lib/HttpError';
import { listAt } from '../lib/objectFields';
import { ClusterAsker } from './ClusterAsker';

export interface Served extends ResourceName {
  namespaced: boolean;
  verbs: string[];
  /** Its singular and short names. */
  aliases: string[];
}

/** Every resource and subresource, in any version, in the cluster's own order of preference. */
export async function servedResources(asker: ClusterAsker): Promise<Served[]> {
  const lists = await Promise.all(
    ['/api', '/apis'].map(path =>
      asker.call({
        method: 'GET',
        path,
        accept:
          'application/json;g=apidiscovery.k8s.io;v=v2;as=APIGroupDiscoveryList,application/json',
      }),
    ),
  );
  if (lists.some(list => textAt(list, 'kind') !== 'APIGroupDiscoveryList')) {
    throw new HttpError(
      502,
      `${asker.cluster.name} does not have aggregated discovery, which this needs. It came with Kubernetes 1.30.`,
    );
  }
  const byName = new Map<string, Served>();
  for (const served of lists
    .flatMap(l => listAt(l, 'items'))
    .flatMap(inGroup)) {
    const key = [served.apiGroup, served.resource, served.subresource].join();
    byName.set(key, byName.get(key) ?? served);
  }
  return [...byName.values()];
}

function inGroup(group: JsonMap): Served[] {
  return listAt(group, 'versions')
    .flatMap(version => listAt(version, 'resources'))
    .flatMap(entry => {
      const parent = {
        apiGroup: textAt(group, 'metadata', 'name') ?? '',
        resource: textAt(entry, 'resource') ?? '',
        namespaced: entry.scope === 'Namespaced',
        verbs: textsAt(entry, 'verbs'),
        aliases: textsAt(entry, 'shortNames').concat(
          textAt(entry, 'singularResource') || [],
        ),
      };
      return [
        parent,
        ...listAt(entry, 'subresources').map(below => ({
          ...parent,
          subresource: textAt(below, 'subresource'),
          verbs: textsAt(below, 'verbs'),
        })),
      ];
    });
}
