import {
  HelmDriver,
  HelmProblem,
  HelmRelease,
  isLabelValue,
} from '@periscope/plugin-periscope-common';
import { ListedObject } from '../../../core/gateway';
import { BadRecordError } from './BadRecordError';
import { StoredRelease } from './decodeRelease';

const KIND_BY_DRIVER = { secret: 'Secret', configmap: 'ConfigMap' } as const;

/** What a record's metadata says, which is enough to pick the latest revision without opening any. */
export interface RecordHead {
  name: string;
  storageNamespace: string;
  driver: HelmDriver;
  revision: number;
  /** The Secret's or ConfigMap's own name. */
  record: string;
  /** Its `status` label. Absent if its labels are not as Helm writes them, and so cannot select it. */
  status?: string;
  /** Changes whenever the record does. */
  stamp: string;
}

/** One revision as Helm stored it, not yet decoded. */
export interface StoredRevision {
  head: RecordHead;
  record: Uint8Array;
}

export function recordHead(
  { metadata }: ListedObject,
  driver: HelmDriver,
): RecordHead {
  const { name, version = '', status } = metadata.labels;
  const isLabelled =
    name && isLabelValue(name) && /^[1-9]\d{0,8}$/.test(version);
  const [, found = metadata.name, revision = 0] = isLabelled
    ? ['', name, version]
    : (metadata.name.match(/^sh\.helm\.release\.v1\.(.+)\.v(\d{1,9})$/) ?? []);
  return {
    name: found,
    storageNamespace: metadata.namespace,
    driver,
    revision: Number(revision),
    record: metadata.name,
    status: isLabelled ? status : undefined,
    stamp: stampOf(metadata),
  };
}

export function stampOf({
  uid,
  resourceVersion,
}: ListedObject['metadata']): string {
  return `${uid}/${resourceVersion}`;
}

/** The same for all revisions of a release. It sorts by name, as `helm list` does. */
export function releaseKey(
  head: Pick<RecordHead, 'name' | 'storageNamespace' | 'driver'>,
): string {
  return `${head.name} ${head.storageNamespace} ${head.driver}`;
}

export function summarize(
  { name, storageNamespace, driver, revision }: RecordHead,
  { namespace, info, chart: { metadata } }: StoredRelease,
): HelmRelease {
  const updated = new Date(info.last_deployed);
  return {
    name,
    namespace: namespace || storageNamespace,
    storageNamespace,
    driver,
    revision,
    status: info.status || 'unknown',
    chart: metadata.name,
    chartVersion: metadata.version,
    appVersion: metadata.appVersion,
    // Go's zero time is in the year 1.
    updated: updated.getTime() > 0 ? updated.toISOString() : null,
  };
}

export function problemOf(
  { name, storageNamespace, driver, revision, record }: RecordHead,
  error: BadRecordError,
): HelmProblem {
  const message = `The ${KIND_BY_DRIVER[driver]} ${storageNamespace}/${record} cannot be read as a Helm release: ${error.message}.`;
  return { name, storageNamespace, driver, revision, record, message };
}
