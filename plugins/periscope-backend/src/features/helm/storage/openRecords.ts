import { HelmDriver } from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { Reader } from '../../../core/gateway';
import { RecordHead, stampOf } from './RecordHead';
import { storageOf } from './scanRecords';

const REQUESTS_AT_ONCE = 4;
/** The limit on names and revisions in one selector. Proxies often reject a URL of 8 KiB. */
const MAX_SELECTOR_LENGTH = 4000;

/** `record` is what Helm stored, for a worker thread to decode. */
export type OnRecord = (
  head: RecordHead,
  record: Uint8Array,
) => void | Promise<void>;

/**
 * Reads these records, and no other, in as few requests as their labels allow. Each is handed over and then let
 * go. One that has been deleted meanwhile is passed over. For the `clusterWide` drivers, a batch may span namespaces, and
 * so comes from the API server's cache.
 */
export async function openRecords(
  reader: Reader,
  heads: RecordHead[],
  clusterWide: HelmDriver[],
  onRecord: OnRecord,
): Promise<void> {
  const idOf = (driver: string, namespace: string, record: string): string =>
    `${driver}/${namespace}/${record}`;
  const wanted = new Map(
    heads.map(h => [idOf(h.driver, h.storageNamespace, h.record), h]),
  );
  const fetchBatch = (
    batch: RecordHead[],
    options: {
      labelSelector?: string;
      fieldSelector?: string;
      fromCache?: boolean;
    },
  ): Promise<void> => {
    const [{ driver, storageNamespace }] = batch;
    const inOne = batch.every(h => h.storageNamespace === storageNamespace);
    return reader.list(
      storageOf(driver, inOne ? storageNamespace : undefined),
      { ...options, metadataOnly: false },
      async ({ metadata, data }) => {
        const id = idOf(driver, metadata.namespace, metadata.name);
        const head = wanted.get(id);
        // The cache's copy may be older than the head, and its summary would be kept under the head's stamp.
        if (head && (!options.fromCache || head.stamp === stampOf(metadata))) {
          wanted.delete(id);
          // A copy, or the whole chunk that it came in would be sent to the thread.
          await onRecord(head, new Uint8Array(data.release ?? []));
        }
      },
    );
  };

  const limit = pLimit(REQUESTS_AT_ONCE);
  await Promise.all(
    batchesOf(heads, clusterWide).map(batch =>
      limit(fetchBatch, batch, {
        labelSelector: selectorOf(batch),
        fromCache: clusterWide.includes(batch[0].driver),
      }),
    ),
  );
  // What is left has odd labels, or has changed since it was listed. A list by name reads only that one object.
  await Promise.all(
    [...wanted.values()].map(head =>
      limit(fetchBatch, [head], {
        fieldSelector: `metadata.name=${head.record}`,
      }),
    ),
  );
}

/** A selector takes every pairing of its names and revisions. One status a batch keeps the superseded ones out. */
function batchesOf(
  heads: RecordHead[],
  clusterWide: HelmDriver[],
): RecordHead[][] {
  const batches: RecordHead[][] = [];
  const open = new Map<string, { batch: RecordHead[]; length: number }>();
  for (const head of heads.filter(({ status }) => status)) {
    const { driver, storageNamespace, status } = head;
    const scope = clusterWide.includes(driver) ? '' : storageNamespace;
    const key = `${driver}/${scope}/${status}`;
    let group = open.get(key);
    if (!group || group.length > MAX_SELECTOR_LENGTH) {
      group = { batch: [], length: 0 };
      open.set(key, group);
      batches.push(group.batch);
    }
    group.batch.push(head);
    group.length += `${head.name},${head.revision},`.length;
  }
  return batches;
}

function selectorOf(batch: RecordHead[]): string {
  const all = (field: 'name' | 'revision'): string =>
    [...new Set(batch.map(head => head[field]))].join();
  return `owner=helm,status=${batch[0].status},name in (${all('name')}),version in (${all('revision')})`;
}
