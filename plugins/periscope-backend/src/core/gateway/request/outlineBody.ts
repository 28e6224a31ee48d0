import { Json, JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import { asBuffer } from '../../util/asBuffer';
import { pruneJson } from '../../util/json/pruneJson';
import { Offload, workerTask } from '../../workers/workerTask';
import { decodeBody, isQuickToDecode } from './decodeBody';

const LIMITS = { entries: 200, values: 2000 };

/** Those of DeleteOptions, of an Eviction and of a Status. */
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

/** The same, in a worker thread unless it is quick. */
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

/** For an error answer. No Status is large, so one that is says no more than its HTTP status does. */
export function outlineStatus(bytes: Buffer): JsonMap {
  return isQuickToDecode(bytes) ? outlineOf(bytes) : {};
}
