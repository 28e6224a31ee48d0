import {
  Json,
  JsonMap,
  kubernetesNumber,
  mapAt,
} from '@periscope/plugin-periscope-common';
import { asBuffer } from '../asBuffer';
import { HttpError } from '../HttpError';

/** What Node has, and TypeScript's library does not describe yet. */
const ExactJSON = JSON as unknown as {
  rawJSON(text: string): unknown;
  parse(
    text: string,
    reviver?: (key: string, value: Json, context: { source?: string }) => Json,
  ): Json;
};

/** The server reads an apply's body as YAML, which forbids these characters or takes them for line breaks. */
const UNSAFE_IN_YAML = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** Like `JSON.parse`, but keeps 64-bit integers exact. */
export function parseExact(text: string): Json {
  // A reviver makes parsing several times slower, and few objects need one.
  if (!/[:,[]\s*-?\d{16}/.test(text)) {
    return ExactJSON.parse(text);
  }
  return ExactJSON.parse(text, (_, value, { source = '' }) =>
    /^-?\d{16,}$/.test(source) ? kubernetesNumber(BigInt(source)) : value,
  );
}

/** An object in a cluster's answer. For worker threads: a large one holds its thread for long. */
export function parseObject(bytes: Uint8Array): JsonMap {
  try {
    return mapAt(parseExact(asBuffer(bytes).toString()));
  } catch {
    throw new HttpError(
      502,
      "The cluster's answer is not JSON. Check that it is registered with an API server's URL.",
    );
  }
}

export function stringifyExact(value: Json): string {
  return JSON.stringify(value, (_, item) =>
    typeof item === 'bigint' ? ExactJSON.rawJSON(String(item)) : item,
  ).replace(
    UNSAFE_IN_YAML,
    char => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
