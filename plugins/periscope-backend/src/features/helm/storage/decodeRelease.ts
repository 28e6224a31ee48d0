import { isJsonMap, Json, JsonMap } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { asBuffer } from '../../../core/util/asBuffer';
import { endOfString } from '../../../core/util/json/endOfString';
import { BadRecordError } from './BadRecordError';
import { unzipRecord } from './unzipRecord';

const MAX_DEPTH = 100;
/** A few bytes of JSON can cost a hundred in memory, so the size alone is no bound. */
const MAX_JSON_VALUES = 1_000_000;

// Go writes null for an empty map or list, and leaves out most other empty fields.
const text = z
  .string()
  .nullish()
  .transform(value => value ?? '');
const label = text.transform(value => value.slice(0, 253));
const values = z
  .custom<JsonMap>(value => isJsonMap(value as Json))
  .nullish()
  .transform(value => value ?? {});
const listOf = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .array(item)
    .nullish()
    .transform(items => items ?? []);

const storedRelease = z.object({
  name: z.string().min(1),
  namespace: label,
  version: z.number().int().nonnegative(),
  info: z.object({
    status: label,
    last_deployed: label,
    description: text,
    notes: text,
  }),
  chart: z.object({
    metadata: z.object({ name: label, version: label, appVersion: label }),
    values,
  }),
  config: values,
  manifest: text,
  hooks: listOf(
    z.object({
      name: label,
      kind: label,
      manifest: text,
      events: listOf(label),
      weight: z.number().default(0),
      last_run: z.object({ phase: label }).nullish(),
    }),
  ),
});

/** The parts of Helm's record that Periscope shows. Helm 3 and 4 write the same ones. */
export type StoredRelease = z.infer<typeof storedRelease>;

/** Reads the `release` key of a Secret or a ConfigMap. Whatever the bytes, it throws only a `BadRecordError`. */
export async function decodeRelease(
  stored: Uint8Array | undefined,
  { isOnlyListed = false }: { isOnlyListed?: boolean } = {},
): Promise<StoredRelease> {
  if (!stored?.length) {
    throw new BadRecordError('it has no data under the key "release"');
  }
  const base64 = asBuffer(stored).toString('latin1');
  const bytes = Buffer.from(base64, 'base64');
  // Node skips characters that are not base64, and the error would then name the wrong cause.
  if (
    bytes.length !== Buffer.byteLength(base64, 'base64') &&
    /[^A-Za-z0-9+/=\r\n]/.test(base64)
  ) {
    throw new BadRecordError('its data is not base64');
  }
  const json = String(await unzipRecord(bytes));
  // A short record cannot have too many values, and its depth matters only to what walks it.
  if (!isOnlyListed || json.length > MAX_JSON_VALUES) {
    checkShape(json);
  }

  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    throw new BadRecordError('its data is not JSON');
  }
  const { data, error } = storedRelease.safeParse(parsed);
  if (!data) {
    const field = error.issues[0].path.join('.');
    throw new BadRecordError(
      `it is not a Helm release${field && `: ${field} is missing or malformed`}`,
    );
  }
  return data;
}

/** Rejects JSON that would be too costly to parse, or too deep to walk, before it is parsed. */
function checkShape(json: string): void {
  let depth = 0;
  let count = 0;
  for (let i = 0; i < json.length; i++) {
    const char = json[i];
    if (char === '"') {
      i = endOfString(json, i);
    } else if (char === ']' || char === '}') {
      depth--;
    } else if (char === '[' || char === '{' || char === ',') {
      if (char !== ',' && ++depth > MAX_DEPTH) {
        throw new BadRecordError(`it nests more than ${MAX_DEPTH} levels deep`);
      }
      if (++count > MAX_JSON_VALUES) {
        throw new BadRecordError('it has more than a million values');
      }
    }
  }
}
