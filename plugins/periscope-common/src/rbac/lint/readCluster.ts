import { Json, listAt, textAt } from '../../manifests';

const PAGE_SIZE = 500;
const MAX_PER_KIND = 20_000;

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
