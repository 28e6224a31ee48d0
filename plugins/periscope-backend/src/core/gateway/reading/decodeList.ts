import { parse } from 'protobufjs';
import { Pacer } from '../../util/Pacer';

/** etcd stores no larger object, unless it is told to. */
const MAX_ITEM_BYTES = 16 * 1024 * 1024;

const MAGIC = Buffer.from('k8s\0');
/** The envelope keeps the list in field 2, and the list its items. Both are length-delimited. */
const CONTENT_TAG = (2 << 3) | 2;

/** Secrets and ConfigMaps keep their data in the same field. */
const LISTED = parse(`
  syntax = "proto3";
  message Listed { Metadata metadata = 1; map<string, bytes> data = 2; }
  message Metadata {
    string name = 1;
    string namespace = 3;
    string uid = 5;
    string resourceVersion = 6;
    map<string, string> labels = 11;
    map<string, string> annotations = 12;
  }
`).root.lookupType('Listed');

export class MalformedListError extends Error {}

export interface ListedObject {
  metadata: {
    name: string;
    namespace: string;
    uid: string;
    resourceVersion: string;
    labels: Record<string, string | undefined>;
    annotations: Record<string, string | undefined>;
  };
  /** Empty in a list of metadata. */
  data: Record<string, Buffer | undefined>;
}

/**
 * Reads a list in Kubernetes' protobuf encoding as it arrives, holding one item at a time. The API server writes
 * that encoding three times as fast as JSON. Throws if the list is malformed or cut short.
 */
export async function decodeList(
  body: AsyncIterable<Buffer>,
  onItem: (item: ListedObject) => void | Promise<void>,
): Promise<void> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let wanted = MAGIC.length;
  let hasMagic = false;
  /** The list's bytes that have not been read, once its start has been. */
  let leftInList: number | undefined;

  const pacer = new Pacer();
  for await (const chunk of body) {
    await pacer.pauseIfDue();
    pending.push(chunk);
    pendingBytes += chunk.length;
    if (pendingBytes < wanted) {
      continue;
    }
    const bytes = Buffer.concat(pending);
    let at = 0;
    if (!hasMagic) {
      if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) {
        throw new MalformedListError();
      }
      [hasMagic, at] = [true, MAGIC.length];
    }
    wanted = 1;
    for (let field = fieldAt(bytes, at); field; field = fieldAt(bytes, at)) {
      if (leftInList === undefined && field.tag === CONTENT_TAG) {
        [leftInList, at] = [field.end - field.start, field.start];
        continue;
      }
      if (field.end - field.start > MAX_ITEM_BYTES) {
        throw new MalformedListError();
      }
      if (field.end > bytes.length) {
        wanted = field.end - at;
        break;
      }
      if (leftInList) {
        leftInList -= field.end - at;
        const handling =
          field.tag === CONTENT_TAG &&
          onItem(decodeItem(bytes.subarray(field.start, field.end)));
        // Most items need no waiting, and there may be tens of thousands.
        if (handling) {
          await handling;
        }
      }
      at = field.end;
    }
    pending = [bytes.subarray(at)];
    pendingBytes = bytes.length - at;
  }
  if (leftInList !== 0) {
    throw new MalformedListError();
  }
}

/** Where a length-delimited field's content lies, or undefined if its head has not all arrived. */
function fieldAt(
  bytes: Buffer,
  at: number,
): { tag: number; start: number; end: number } | undefined {
  let length = 0;
  for (let i = at + 1; i < bytes.length; i++) {
    if ((bytes[at] & 0x87) !== 2 || i - at > 6) {
      throw new MalformedListError();
    }
    length += (bytes[i] & 0x7f) * 128 ** (i - at - 1);
    if (bytes[i] < 0x80) {
      return { tag: bytes[at], start: i + 1, end: i + 1 + length };
    }
  }
  return undefined;
}

function decodeItem(bytes: Buffer): ListedObject {
  try {
    return LISTED.decode(bytes) as unknown as ListedObject;
  } catch {
    throw new MalformedListError();
  }
}
