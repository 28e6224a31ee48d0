import {
  JsonMap,
  mapsAt,
  ResourceName,
  textAt,
  textsAt,
} from '@periscope/plugin-periscope-common';
import {
  discoverGroups,
  undiscoveredIn,
} from '../../core/kubernetes/discoverGroups';
import { AccessContext } from './AccessContext';

export interface Served extends ResourceName {
  namespaced: boolean;
  verbs: string[];
  /** Its singular and short names. */
  aliases: string[];
}

export interface ServedResources {
  served: Served[];
  /** The group versions whose discovery failed, so that `served` may lack their resources. */
  undiscovered?: string[];
}

/** Every resource and subresource, in any version, in the cluster's own order of preference. */
export async function servedResources(
  context: AccessContext,
): Promise<ServedResources> {
  const groups = await discoverGroups(context.cluster.name, call =>
    context.call(call),
  );
  const byName = new Map<string, Served>();
  for (const served of groups.flatMap(inGroup)) {
    const key = [served.apiGroup, served.resource, served.subresource].join();
    byName.set(key, byName.get(key) ?? served);
  }
  return { served: [...byName.values()], undiscovered: undiscoveredIn(groups) };
}

function inGroup(group: JsonMap): Served[] {
  return mapsAt(group, 'versions')
    .flatMap(version => mapsAt(version, 'resources'))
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
        ...mapsAt(entry, 'subresources').map(below => ({
          ...parent,
          subresource: textAt(below, 'subresource'),
          verbs: textsAt(below, 'verbs'),
        })),
      ];
    });
}
