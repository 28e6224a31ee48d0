import {
  HelmRelease,
  JsonMap,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf } from '../lib/objectFields';
import { WORKLOAD_KINDS } from '../lib/workloadKinds';
import { mergeValues } from './mergeValues';
import { ManifestPiece, objectsOf, parseManifests } from './parseManifests';
import { StoredRelease } from './storage/decodeRelease';
import { RecordHead, summarize } from './storage/RecordHead';

/** A revision with its manifests read. Nothing in it is masked. */
export interface OpenRelease {
  summary: HelmRelease;
  stored: StoredRelease;
  mergedValues: JsonMap;
  manifest: ManifestPiece[];
  /** In the order of `stored.hooks`. */
  hooks: ManifestPiece[][];
}

export async function openRelease(
  head: RecordHead,
  stored: StoredRelease,
): Promise<OpenRelease> {
  const [manifest, ...hooks] = await parseManifests([
    stored.manifest,
    ...stored.hooks.map(hook => hook.manifest),
  ]);
  const mergedValues = mergeValues(stored.chart.values, stored.config);
  const summary = summarize(head, stored);
  return { summary, stored, mergedValues, manifest, hooks };
}

/** They tell which services a release belongs to. Workloads come first, since a record keeps only so many. */
export function objectLabels(
  release: OpenRelease,
): Array<Record<string, string>> {
  const isWorkload = (object: JsonMap): number =>
    Number(WORKLOAD_KINDS.some(({ kind }) => kind === textAt(object, 'kind')));
  return objectsOf(release.manifest)
    .sort((a, b) => isWorkload(b) - isWorkload(a))
    .map(labelsOf);
}
