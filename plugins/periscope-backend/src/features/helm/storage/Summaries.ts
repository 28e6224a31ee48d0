import {
  HelmDriver,
  HelmProblem,
  HelmRelease,
} from '@periscope/plugin-periscope-common';
import { LRUCache } from 'lru-cache';
import { Reader } from '../../../core/gateway';
import { openRecords } from './openRecords';
import { RecordHead } from './RecordHead';
import { summarizeRecordTask } from './summarizeRecord';

export type Summary = HelmRelease | HelmProblem;

export function isProblem(summary: Summary): summary is HelmProblem {
  return 'record' in summary;
}

export function isRelease(summary: Summary): summary is HelmRelease {
  return !isProblem(summary);
}

/**
 * What lists show of records. An entry is found only through a head that the same user has just listed, and only
 * while the record is unchanged, so it is never stale and never outlives the user's permission.
 */
export class Summaries {
  readonly #cache = new LRUCache<string, Summary>({ max: 50_000 });

  /** The cached summary, if there is one. */
  known(reader: Reader, head: RecordHead): Summary | undefined {
    return this.#cache.get(reader.identity + head.stamp);
  }

  /** In the order of `heads`, less those that were deleted meanwhile. */
  async of(
    reader: Reader,
    heads: RecordHead[],
    clusterWide: HelmDriver[],
  ): Promise<Summary[]> {
    const found = new Map(heads.map(head => [head, this.known(reader, head)]));
    const unknown = heads.filter(head => !found.get(head));
    await openRecords(reader, unknown, clusterWide, async (head, record) => {
      const summary = await reader.offload(summarizeRecordTask, head, record);
      found.set(head, summary);
      this.#cache.set(reader.identity + head.stamp, summary);
    });
    return [...found.values()].filter(summary => summary !== undefined);
  }
}
