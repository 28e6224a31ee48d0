import { Json, JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import { asBuffer } from '../../util/asBuffer';
import { pruneJson } from '../../util/json/pruneJson';
import { Offload, workerTask } from '../../workers/workerTask';
import { decodeBody, isQuickToDecode } from './decodeBody';

const LIMITS = { entries: 200, values: 2000 };

/** The fields of DeleteOptions, of an Eviction and of a Status. */
const FIELDS = [
  'apiVersion',
  'kind',
  'dryRun',
  'gracePeriodSeconds',
  'orphanDependents',
  'propagationPolicy',
  'preconditions',
  'deleteOptions',
  'message',
  'reason',
  'details',
];

/** What the gateway needs of any body: an object's identity, the options of a deletion, and a Status. It is small. */
export function outlineOf(bytes: Uint8Array, contentType?: string): JsonMap {
  const body = mapAt(decodeBody(asBuffer(bytes), contentType) as Json);
  const { name, namespace, uid, labels } = mapAt(body, 'metadata');
  return pruneJson(
    {
      ...Object.fromEntries(FIELDS.map(field => [field, body[field]])),
      metadata: body.metadata && { name, namespace, uid, labels },
    },
    LIMITS,
  );
}

const outlineTask = workerTask(__filename, outlineOf);

/** Like `outlineOf`, but in a worker thread unless the body is quick to decode. */
export async function outlineBody(
  offload: Offload,
  bytes: Buffer | undefined,
  contentType?: string,
): Promise<JsonMap> {
  if (!bytes?.length) {
    return {};
  }
  return isQuickToDecode(bytes, contentType)
    ? outlineOf(bytes, contentType)
    : offload(outlineTask, bytes, contentType);
}

/** Outlines an error answer. A Status is never large, so a large body is ignored and only its HTTP status counts. */
export function outlineStatus(bytes: Buffer): JsonMap {
  return isQuickToDecode(bytes) ? outlineOf(bytes) : {};
}
