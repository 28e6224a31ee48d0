import { Json, listAt, textAt } from '../../manifests';

const PAGE_SIZE = 500;
const MAX_PER_KIND = 20_000;
const MAX_GROUP_VERSIONS = 500;
const DISCOVERY_CALLS_AT_ONCE = 8;

/**
 * Sends a GET request for one Kubernetes path. Resolves to undefined if the path is forbidden or not found, and rejects
 * for any other failure.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export type KubernetesGet = (
  path: string,
  query: URLSearchParams,
) => Promise<Json | undefined>;

/**
 * Lists a Kubernetes collection page by page, retaining only what `keep` returns for each item. The state is `refused`
 * if the list is forbidden or not found.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export async function listInPages<T>(
  get: KubernetesGet,
  path: string,
  options: { keep(item: Json): T; max?: number; labelSelector?: string },
): Promise<{ items: T[]; state: 'complete' | 'truncated' | 'refused' }> {
  const { keep, max = MAX_PER_KIND, labelSelector } = options;
  const items: T[] = [];
  let next: string | undefined;
  // Count pages rather than items, so that an endless series of empty pages also ends.
  for (let asked = 0; asked < max; asked += PAGE_SIZE) {
    const page = await get(
      path,
      new URLSearchParams({
        limit: String(Math.min(PAGE_SIZE, max - asked)),
        ...(labelSelector && { labelSelector }),
        ...(next && { continue: next }),
      }),
    );
    if (page === undefined) {
      return { items, state: 'refused' };
    }
    listAt(page, 'items').forEach(item => items.push(keep(item)));
    next = textAt(page, 'metadata', 'continue');
    if (!next) {
      return { items, state: 'complete' };
    }
  }
  return { items, state: 'truncated' };
}

export function pathOf(apiVersion: string): string {
  const segments = apiVersion.split('/').map(encodeURIComponent);
  return `/${segments.length > 1 ? 'apis' : 'api'}/${segments.join('/')}`;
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
  const ask = (path: string): Promise<Json | undefined> =>
    get(path, new URLSearchParams()).catch(() => undefined);
  let budget = MAX_GROUP_VERSIONS;
  const waiting = listAt(await ask('/apis'), 'groups')
    .map(group => ({
      name: textAt(group, 'name') ?? '',
      versions: listAt(group, 'versions').map(
        version => textAt(version, 'groupVersion') ?? '',
      ),
    }))
    .filter(({ versions }) => (budget -= versions.length) >= 0)
    .concat({ name: '', versions: ['v1'] });

  const served = new Map<string, Set<string>>();
  const work = async (): Promise<void> => {
    for (let group = waiting.shift(); group; group = waiting.shift()) {
      const lists = await Promise.all(group.versions.map(pathOf).map(ask));
      const resources = lists.includes(undefined)
        ? []
        : lists.flatMap(list => listAt(list, 'resources'));
      for (const resource of resources) {
        const name = textAt(resource, 'name') ?? '';
        served.set(
          name,
          (served.get(name) ?? new Set<string>()).add(group.name),
        );
      }
    }
  };
  await Promise.all(Array.from({ length: DISCOVERY_CALLS_AT_ONCE }, work));
  return Object.fromEntries(
    [...served].map(([resource, groups]) => [resource, [...groups].sort()]),
  );
}
