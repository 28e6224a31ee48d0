import {
  HelmObject,
  HelmObjectName,
  HelmProblem,
  HelmRelease,
} from '@periscope/plugin-periscope-common';
import { workerTask } from '../../core/workers/workerTask';
import { compareWithLive, LiveRow } from './compareWithLive';
import { describeRelease } from './describeRelease';
import { diffReleases } from './diffReleases';
import { maskFor } from './masking/ReleaseMask';
import { objectName } from './objectName';
import {
  objectLabels,
  OpenRelease,
  openRelease,
  openRevision,
} from './OpenRelease';
import { objectsOf } from './parseManifests';
import { BadRecordError } from './storage/BadRecordError';
import { decodeRelease } from './storage/decodeRelease';
import { problemOf, StoredRevision, summarize } from './storage/RecordHead';

/*
 * Everything that opens a release runs in a worker thread: a record of 1 MiB can unzip to 64, and take seconds to parse
 * and to mask. A large answer comes back as JSON, in bytes.
 */

const MAX_DESCRIPTION_LENGTH = 2000;
const MAX_OBJECTS_READ = 5000;

/**
 * Helm's routine descriptions, which need no search for secrets. A failure's description quotes the objects that the
 * server rejected.
 */
const ROUTINE =
  /^((Install|Upgrade|Uninstallation) complete|Rollback to \d+|Preparing upgrade|Initial install underway|)$/;

/** What a release tells its audit record. */
export interface ReleaseFacts {
  namespace: string;
  labels: Array<Record<string, string>>;
}

function factsOf(release: OpenRelease): ReleaseFacts {
  return {
    namespace: release.summary.namespace,
    labels: objectLabels(release),
  };
}

function toJson(answer: object): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(answer));
}

async function showRelease(
  revision: StoredRevision,
  reveal: boolean,
): Promise<{ facts: ReleaseFacts; json: Uint8Array }> {
  const release = await openRevision(revision);
  return {
    facts: factsOf(release),
    json: toJson(describeRelease(release, reveal)),
  };
}

async function showDiff(
  sides: Array<StoredRevision & { cluster: string }>,
  reveal: boolean,
): Promise<{ facts: ReleaseFacts[]; json: Uint8Array }> {
  const [from, to] = await Promise.all(
    sides.map(async side => ({
      cluster: side.cluster,
      release: await openRevision(side),
    })),
  );
  return {
    facts: [factsOf(from.release), factsOf(to.release)],
    json: toJson(diffReleases(from, to, reveal)),
  };
}

/** The first objects of the manifest, in its order. */
async function listObjects(
  revision: StoredRevision,
): Promise<{ facts: ReleaseFacts; names: HelmObjectName[] }> {
  const release = await openRevision(revision);
  const names = objectsOf(release.manifest)
    .slice(0, MAX_OBJECTS_READ)
    .map(objectName);
  return { facts: factsOf(release), names };
}

/** `live` has an entry for each name that `listObjects` gave. */
async function showObjects(
  revision: StoredRevision,
  live: Array<LiveRow | HelmObject>,
): Promise<Uint8Array> {
  const release = await openRevision(revision);
  return toJson({ ...release.summary, items: compareWithLive(release, live) });
}

async function describeRevision({
  head,
  record,
}: StoredRevision): Promise<
  (HelmRelease & { description: string }) | HelmProblem
> {
  try {
    const stored = await decodeRelease(record);
    const { description } = stored.info;
    const masked = ROUTINE.test(description)
      ? description
      : maskFor([openRelease(head, stored)], false).text(description);
    return {
      ...summarize(head, stored),
      description:
        masked.length > MAX_DESCRIPTION_LENGTH
          ? `${masked.slice(0, MAX_DESCRIPTION_LENGTH)}…`
          : masked,
    };
  } catch (error) {
    if (error instanceof BadRecordError) {
      return problemOf(head, error);
    }
    throw error;
  }
}

export const showReleaseTask = workerTask(__filename, showRelease);
export const showDiffTask = workerTask(__filename, showDiff);
export const listObjectsTask = workerTask(__filename, listObjects);
export const showObjectsTask = workerTask(__filename, showObjects);
export const describeRevisionTask = workerTask(__filename, describeRevision);
