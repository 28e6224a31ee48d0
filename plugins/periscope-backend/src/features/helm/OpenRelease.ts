import {
  HelmRelease,
  JsonMap,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf } from '../../core/kubernetes/objectFields';
import { WORKLOAD_KINDS } from '../../core/kubernetes/workloadKinds';
import { HttpError } from '../../core/util/HttpError';
import { mergeValues } from './mergeValues';
import { ManifestPiece, objectsOf, parseManifests } from './parseManifests';
import { BadRecordError } from './storage/BadRecordError';
import { decodeRelease, StoredRelease } from './storage/decodeRelease';
import {
  problemOf,
  RecordHead,
  StoredRevision,
  summarize,
} from './storage/RecordHead';

const MAX_LABELS = 200;

/** A revision with its manifests read. Nothing in it is masked. */
export interface OpenRelease {
  summary: HelmRelease;
  stored: StoredRelease;
  mergedValues: JsonMap;
  manifest: ManifestPiece[];
  /** In the order of `stored.hooks`. */
  hooks: ManifestPiece[][];
}

export function openRelease(
  head: RecordHead,
  stored: StoredRelease,
): OpenRelease {
  const [manifest, ...hooks] = parseManifests([
    stored.manifest,
    ...stored.hooks.map(hook => hook.manifest),
  ]);
  const mergedValues = mergeValues(stored.chart.values, stored.config);
  const summary = summarize(head, stored);
  return { summary, stored, mergedValues, manifest, hooks };
}

/** Throws 422 for a record that cannot be read. */
export async function openRevision({
  head,
  record,
}: StoredRevision): Promise<OpenRelease> {
  try {
    return openRelease(head, await decodeRelease(record));
  } catch (error) {
    throw error instanceof BadRecordError
      ? new HttpError(422, problemOf(head, error).message)
      : error;
  }
}

/** The labels that tell which services a release belongs to. Workloads come first, since a record keeps a limited number. */
export function objectLabels(
  release: OpenRelease,
): Array<Record<string, string>> {
  const isWorkload = (object: JsonMap): number =>
    Number(WORKLOAD_KINDS.some(({ kind }) => kind === textAt(object, 'kind')));
  const pairs = objectsOf(release.manifest)
    .sort((a, b) => isWorkload(b) - isWorkload(a))
    .flatMap(object => Object.entries(labelsOf(object)));
  return [...new Map(pairs.map(pair => [pair.join('='), pair])).values()]
    .slice(0, MAX_LABELS)
    .map(pair => Object.fromEntries([pair]));
}
