import { HelmReleasePage } from '@periscope/plugin-periscope-common';
import { Reader } from '../../core/gateway';
import { releaseKey } from './storage/RecordHead';
import { scanLatest } from './storage/scanRecords';
import { isProblem, isRelease, Summaries, Summary } from './storage/Summaries';

/** The smallest batch, so that a narrow filter does not take a request for every few releases. */
const MIN_BATCH = 200;

/** One page of a cluster's releases. `namespace` takes those that are stored in it or deployed to it. */
export async function listReleases(
  reader: Reader,
  summaries: Summaries,
  query: { namespace?: string; limit: number; cursor?: string },
): Promise<HelmReleasePage> {
  const { namespace, limit, cursor = '' } = query;
  const { heads, denied, clusterWide } = await scanLatest(
    reader,
    namespace ? [namespace] : [],
  );
  const after = Buffer.from(cursor, 'base64url').toString();
  const rest = heads.filter(head => releaseKey(head) > after);

  const found: Summary[] = [];
  const batchSize = namespace ? Math.max(limit, MIN_BATCH) : limit;
  while (rest.length > 0 && found.length < limit) {
    const batch = rest.splice(0, batchSize);
    const opened = await summaries.of(reader, batch, clusterWide);
    found.push(...opened.filter(s => !namespace || isIn(s, [namespace])));
  }

  const page = found.slice(0, limit);
  const hasMore = rest.length > 0 || found.length > limit;
  return {
    items: page.filter(isRelease),
    problems: page.filter(isProblem),
    denied,
    nextCursor: hasMore
      ? Buffer.from(releaseKey(page[limit - 1])).toString('base64url')
      : undefined,
  };
}

export function isIn(summary: Summary, namespaces: string[]): boolean {
  return (
    namespaces.includes(summary.storageNamespace) ||
    (isRelease(summary) && namespaces.includes(summary.namespace))
  );
}
