import {
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  WriteDetails,
} from '@periscope/plugin-periscope-common';
import {
  diffObjects,
  hasOwnStatus,
  withoutNoise,
} from '../../../kubernetes/changes/diffObjects';
import {
  fieldOwnersOf,
  hasWrittenSince,
} from '../../../kubernetes/changes/managedFields';
import {
  boundedPath,
  showChanges,
  ValueRule,
} from '../../../kubernetes/changes/showChanges';
import { REVISION } from '../../../kubernetes/revisions';
import { asBuffer } from '../../../util/asBuffer';
import { parseObject } from '../../../util/json/exactJson';
import { Offload, workerTask } from '../../../workers/workerTask';
import { decodeBody } from '../../request/decodeBody';
import { concurrentChanges, Write } from './concurrentChanges';

const MAX_NAMES = 100;
const MAX_NAME_LENGTH = 400;
const MAX_CONCURRENT_PATHS = 20;
/** Up to this, a comparison takes less time than handing it to a worker thread does. */
const MAX_QUICK_BYTES = 32 * 1024;

interface Body {
  bytes: Uint8Array;
  contentType?: string;
}

/** What is known of one successful write. Its bodies may hold a Secret's values. */
export interface WriteFacts {
  /** Null if the write created the object, and absent if the object could not be read. */
  before?: Uint8Array | null;
  /** The stored object, its Scale, or the list of a `deletecollection`. Absent for a write that has no such answer. */
  after?: Body;
  /** Only for a patch. */
  patch?: Body;
  isCollection?: boolean;
  subresource?: string;
  manager: string;
  values: ValueRule;
}

const detailsTask = workerTask(__filename, detailsOfWrite);

/** What a write changed, for its record. It never rejects, since the write has been made. */
export async function describeWrite(
  offload: Offload,
  facts: WriteFacts,
): Promise<WriteDetails> {
  const { before, after, patch } = facts;
  const size = [before, after?.bytes, patch?.bytes].reduce(
    (sum, bytes) => sum + (bytes?.length ?? 0),
    0,
  );
  try {
    return size <= MAX_QUICK_BYTES &&
      [after, patch].every(body => !body || asJson(body) !== undefined)
      ? detailsOfWrite(facts)
      : await offload(detailsTask, facts);
  } catch {
    return { changesUnknown: 'too-large' };
  }
}

function detailsOfWrite(facts: WriteFacts): WriteDetails {
  const before = facts.before && parseObject(facts.before);
  const after = facts.after && readObject(facts.after);
  if (facts.isCollection) {
    return deletedBy(after);
  }
  const known: WriteDetails = {
    resourceVersionBefore: textAt(before, 'metadata', 'resourceVersion'),
    resourceVersionAfter: textAt(after, 'metadata', 'resourceVersion'),
    ...bindingOf(after ?? before ?? {}),
  };
  if (!after) {
    return known;
  }
  if (before === undefined || !after.metadata) {
    return { ...known, changesUnknown: 'unread' };
  }
  const { manager, subresource, values } = facts;
  const { apiVersion, kind } = after;
  if (subresource === 'scale') {
    // A Scale leaves out a count of zero.
    const [from, to] = [
      mapAt(before, 'spec').replicas,
      mapAt(after, 'spec').replicas ?? 0,
    ].map(replicas => ({
      apiVersion: 'autoscaling/v1',
      kind: 'Scale',
      spec: replicas === undefined ? {} : { replicas },
    }));
    return {
      ...known,
      manager,
      ...showChanges(diffObjects(from, to), { from, to }, values),
    };
  }

  const keepsStatus =
    subresource === 'status' ||
    subresource === 'approval' ||
    hasOwnStatus(after);
  const from = { ...before, apiVersion, kind };
  const all = diffObjects(
    withoutNoise(from, keepsStatus),
    withoutNoise(after, keepsStatus),
  );
  const { isConcurrent = false, others = [] } = before
    ? concurrentChanges({ before, after, manager, patch: patchOf(facts) }, all)
    : {};
  const theirs = new Set(others);
  const earlier = fieldOwnersOf(from);
  return {
    ...known,
    manager,
    revisionBefore:
      (kind === 'Deployment' &&
        Number(textAt(before, 'metadata', 'annotations', REVISION))) ||
      undefined,
    storedAt: fieldOwnersOf(after).find(
      owner => owner.manager === manager && hasWrittenSince(owner, earlier),
    )?.time,
    ...showChanges(
      all.filter(change => !theirs.has(change)),
      { from, to: after },
      values,
    ),
    ...(isConcurrent && {
      concurrentWrite: true,
      concurrentPaths: others
        .slice(0, MAX_CONCURRENT_PATHS)
        .map(({ path }) => boundedPath(path)),
    }),
  };
}

function asJson({ bytes }: Body): Json | undefined {
  return decodeBody(asBuffer(bytes), 'application/json') as Json | undefined;
}

function readObject({ bytes, contentType }: Body): JsonMap {
  return contentType?.includes('yaml')
    ? mapAt(decodeBody(asBuffer(bytes), contentType) as Json)
    : parseObject(bytes);
}

function patchOf({ patch }: WriteFacts): Write['patch'] {
  const body =
    patch &&
    (asJson(patch) ??
      (decodeBody(asBuffer(patch.bytes), patch.contentType) as
        Json | undefined));
  const type =
    patch?.contentType?.match(/\/(json|apply)-patch/i)?.[1].toLowerCase() ??
    'merge';
  return body === undefined
    ? undefined
    : { type: type as 'json' | 'apply' | 'merge', body };
}

function deletedBy(list: JsonMap | undefined): WriteDetails {
  if (!list || !Object.hasOwn(list, 'items')) {
    return { changesUnknown: 'unread' };
  }
  const items = mapsAt(list, 'items');
  return {
    deleted: items
      .slice(0, MAX_NAMES)
      .map(item => joined(textAt(item, 'metadata', 'name'))),
    deletedCount: items.length,
  };
}

function bindingOf(object: JsonMap): WriteDetails {
  if (
    !textAt(object, 'apiVersion')?.startsWith('rbac.authorization.k8s.io/') ||
    !object.roleRef
  ) {
    return {};
  }
  return {
    role: joined(
      textAt(object, 'roleRef', 'kind'),
      textAt(object, 'roleRef', 'name'),
    ),
    subjects: mapsAt(object, 'subjects')
      .slice(0, MAX_NAMES)
      .map(subject =>
        joined(
          ...['kind', 'namespace', 'name'].map(key => textAt(subject, key)),
        ),
      ),
  };
}

function joined(...parts: Array<string | undefined>): string {
  return parts.filter(Boolean).join('/').slice(0, MAX_NAME_LENGTH);
}
