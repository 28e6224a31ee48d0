import {
  isJsonMap,
  Json,
  JsonMap,
  LAST_APPLIED,
  mapAt,
  mapsAt,
  without,
} from '@periscope/plugin-periscope-common';
import { isDeepStrictEqual } from 'node:util';
import { childPath } from '../childPath';
import { REVISION } from '../revisions';

export type FieldPath = Array<string | number>;

/** A changed field with its true values, which must not leave the backend as they are. */
export interface FieldChange {
  path: FieldPath;
  from?: Json;
  to?: Json;
}

const SERVER_METADATA = [
  'creationTimestamp',
  'generation',
  'managedFields',
  'resourceVersion',
  'selfLink',
  'uid',
];
const NOISY_ANNOTATIONS = [LAST_APPLIED, REVISION];

/**
 * The fields in which two values differ. Setting each `to`, and deleting each field that has none, turns the first into
 * the second.
 */
export function diffObjects(
  from: Json | undefined,
  to: Json | undefined,
  path: FieldPath = [],
): FieldChange[] {
  // An added part is named by its fields, which says more than its own path.
  const isAdded = from === undefined && hasFields(to);
  const isEmptied = to === undefined && isJsonMap(from) && isKeyMap(path);
  if ((isJsonMap(from) || isAdded) && (isJsonMap(to) || isEmptied)) {
    const [before, after] = [mapAt(from), mapAt(to)];
    return [
      ...new Set([...Object.keys(before), ...Object.keys(after)]),
    ].flatMap(key =>
      diffObjects(valueAt(before, [key]), valueAt(after, [key]), [
        ...path,
        key,
      ]),
    );
  }
  if (
    (Array.isArray(from) || isAdded) &&
    Array.isArray(to) &&
    [from, to].some(hasFields)
  ) {
    const before = Array.isArray(from) ? from : [];
    // From the end, so that no removal moves the next one's item.
    const removed = before
      .map((item, index) => ({ path: [...path, index], from: item }))
      .slice(to.length)
      .reverse();
    return [
      ...to.flatMap((item, index) =>
        diffObjects(before[index], item, [...path, index]),
      ),
      ...removed,
    ];
  }
  return isDeepStrictEqual(from, to) ? [] : [{ path, from, to }];
}

/** An object without what the server and its controllers write by themselves. */
export function withoutNoise(object: JsonMap, keepsStatus: boolean): JsonMap {
  const metadata = without(mapAt(object, 'metadata'), [
    ...SERVER_METADATA,
    'annotations',
    'name',
    'namespace',
  ]);
  const annotations = without(
    mapAt(object, 'metadata', 'annotations'),
    NOISY_ANNOTATIONS,
  );
  if (Object.keys(annotations).length > 0) {
    metadata.annotations = annotations;
  }
  return { ...without(object, keepsStatus ? [] : ['status']), metadata };
}

/** Whether users write the object's status themselves, as in a custom resource without a status subresource. */
export function hasOwnStatus(object: JsonMap): boolean {
  return mapsAt(object, 'metadata', 'managedFields').some(
    entry => !entry.subresource && 'f:status' in mapAt(entry, 'fieldsV1'),
  );
}

export function valueAt(
  value: Json | undefined,
  path: FieldPath,
): Json | undefined {
  return path.reduce<Json | undefined>((parent, step) => {
    if (Array.isArray(parent)) {
      return typeof step === 'number' ? parent[step] : undefined;
    }
    return isJsonMap(parent) && Object.hasOwn(parent, step)
      ? parent[step]
      : undefined;
  }, value);
}

export function printPath(path: FieldPath): string {
  return path.reduce<string>(
    (text, step) =>
      typeof step === 'number' ? `${text}[${step}]` : childPath(text, step),
    '',
  );
}

/** A map whose keys the user chooses, and that the server drops with its last key. */
export function isKeyMap(path: FieldPath): boolean {
  return path.length === 1
    ? path[0] === 'data' || path[0] === 'binaryData'
    : path.at(-2) === 'metadata' &&
        (path.at(-1) === 'labels' || path.at(-1) === 'annotations');
}

/** A list of plain values, such as a rule's verbs, reads better whole. */
function hasFields(value: Json | undefined): boolean {
  return Array.isArray(value)
    ? value.some(isJsonMap)
    : Object.keys(mapAt(value)).length > 0;
}
