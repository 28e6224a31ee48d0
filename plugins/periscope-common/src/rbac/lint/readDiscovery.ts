import { Json, listAt, mapsAt, textAt } from '../../manifests';
import { KubernetesGet, pathOf } from './readCluster';

const MAX_GROUP_VERSIONS = 2000;
const CALLS_AT_ONCE = 8;

/**
 * What `readDiscovery` found.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export interface Discovered {
  /** The resources of every version, and the subresources, such as `pods/log`. */
  resources: Array<{ apiGroup: string; name: string; namespaced: boolean }>;
  /** The group versions that could not be read. `*` stands for the list of groups itself. */
  undiscovered: string[];
}

/**
 * Reads the discovery of every version of every API group. A version that fails does not hide the others.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export async function readDiscovery(get: KubernetesGet): Promise<Discovered> {
  const ask = (path: string): Promise<Json | undefined> =>
    get(path, new URLSearchParams()).catch(() => undefined);
  const groups = await ask('/apis');
  const waiting = listAt(groups, 'groups')
    .flatMap(group => listAt(group, 'versions'))
    .map(version => textAt(version, 'groupVersion') ?? '');
  waiting.unshift('v1');
  const undiscovered = waiting
    .splice(MAX_GROUP_VERSIONS)
    .concat(groups === undefined ? '*' : []);

  const resources: Discovered['resources'] = [];
  const work = async (): Promise<void> => {
    while (waiting.length > 0) {
      const [groupVersion] = waiting.splice(0, 1);
      const list = await ask(pathOf(groupVersion));
      if (list === undefined) {
        undiscovered.push(groupVersion);
      }
      for (const resource of mapsAt(list, 'resources')) {
        resources.push({
          apiGroup: groupOf(groupVersion),
          name: textAt(resource, 'name') ?? '',
          namespaced: resource.namespaced !== false,
        });
      }
    }
  };
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
  return { resources, undiscovered: undiscovered.sort() };
}

/**
 * Reads from discovery the API groups of each resource, and of each subresource such as `pods/log`. A group whose
 * discovery fails is omitted entirely, so that no decision rests on a partial list.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export async function readServed(
  get: KubernetesGet,
): Promise<Record<string, string[]>> {
  return servedByWholeGroups(await readDiscovery(get));
}

export function servedByWholeGroups({
  resources,
  undiscovered,
}: Discovered): Record<string, string[]> {
  const partial = new Set(undiscovered.filter(v => v !== '*').map(groupOf));
  const served = new Map<string, Set<string>>();
  for (const { apiGroup, name } of resources) {
    if (!partial.has(apiGroup)) {
      served.set(name, (served.get(name) ?? new Set<string>()).add(apiGroup));
    }
  }
  return Object.fromEntries(
    [...served].map(([resource, groups]) => [resource, [...groups].sort()]),
  );
}

function groupOf(groupVersion: string): string {
  return groupVersion.replace(/\/?[^/]*$/, '');
}
