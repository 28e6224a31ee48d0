import { load } from 'js-yaml';
import { parse } from 'protobufjs';

const PROTOBUF_MAGIC = Buffer.from('k8s\0');

/** Just the fields that a record needs. Every object keeps its metadata in field 1. */
const MESSAGES = parse(`
  syntax = "proto2";
  message Envelope { optional TypeMeta typeMeta = 1; optional bytes raw = 2; }
  message TypeMeta { optional string apiVersion = 1; optional string kind = 2; }
  message AnyObject { optional Metadata metadata = 1; }
  message Metadata { optional string name = 1; optional string namespace = 3; map<string, string> labels = 11; }
  message Eviction { optional Metadata metadata = 1; optional DeleteOptions deleteOptions = 2; }
  message DeleteOptions {
    optional int64 gracePeriodSeconds = 1;
    optional Preconditions preconditions = 2;
    optional bool orphanDependents = 3;
    optional string propagationPolicy = 4;
    repeated string dryRun = 5;
  }
  message Preconditions { optional string uid = 1; optional string resourceVersion = 2; }
  message Status { optional string message = 3; optional string reason = 4; optional Details details = 5; }
  message Details { repeated Cause causes = 4; }
  message Cause { optional string field = 3; }
`).root;

const OWN_MESSAGE = ['DeleteOptions', 'Eviction', 'Status'];

const MAX_QUICK_BYTES = 64 * 1024;

/** The time to parse YAML is not proportional to its size. */
export function isQuickToDecode(body: Buffer, contentType?: string): boolean {
  return body.length <= MAX_QUICK_BYTES && !contentType?.includes('yaml');
}

/** Reads a Kubernetes body in JSON, protobuf or YAML. Gives undefined for one that it cannot read. */
export function decodeBody(
  body: Buffer | undefined,
  contentType: string | undefined,
): unknown {
  if (!body?.length) {
    return undefined;
  }
  try {
    if (body.subarray(0, PROTOBUF_MAGIC.length).equals(PROTOBUF_MAGIC)) {
      return decodeProtobuf(body.subarray(PROTOBUF_MAGIC.length));
    }
    const text = body.toString();
    return contentType?.includes('yaml')
      ? load(text, { json: true })
      : JSON.parse(text);
  } catch {
    // The server validates the body. A parser's message could quote the body, so the error is dropped.
    return undefined;
  }
}

function decodeProtobuf(bytes: Buffer): object {
  const { typeMeta, raw } = decodeMessage('Envelope', bytes) as {
    typeMeta?: { kind?: string };
    raw?: Uint8Array;
  };
  const message = OWN_MESSAGE.find(kind => kind === typeMeta?.kind);
  return {
    ...typeMeta,
    ...decodeMessage(message ?? 'AnyObject', raw ?? new Uint8Array()),
  };
}

function decodeMessage(name: string, bytes: Uint8Array): object {
  const type = MESSAGES.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number });
}
