import {
  isJsonMap,
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { FieldPath, valueAt } from './diffObjects';

/** One entry of `metadata.managedFields`: the fields that one tool has set, and when it last changed any. */
export interface FieldOwner {
  manager: string;
  operation?: string;
  subresource?: string;
  time?: string;
  fields: JsonMap;
}

export function fieldOwnersOf(object: JsonMap): FieldOwner[] {
  return mapsAt(object, 'metadata', 'managedFields').map(entry => ({
    manager: textAt(entry, 'manager') ?? '',
    operation: textAt(entry, 'operation'),
    subresource: textAt(entry, 'subresource'),
    time: textAt(entry, 'time'),
    fields: mapAt(entry, 'fieldsV1'),
  }));
}

/** Whether the owner has set the object's field at this path, or something in it. */
export function owns(
  { fields }: FieldOwner,
  object: JsonMap,
  path: FieldPath,
): boolean {
  let node = fields;
  for (const [depth, step] of path.entries()) {
    // A field that is replaced as a whole has no children here.
    if (depth > 0 && Object.keys(node).length === 0) {
      return true;
    }
    const key =
      typeof step === 'string'
        ? `f:${step}`
        : Object.keys(node).find(one =>
            namesItem(one, valueAt(object, path.slice(0, depth + 1))),
          );
    if (!key || !Object.hasOwn(node, key)) {
      return false;
    }
    node = mapAt(node, key);
  }
  return true;
}

/** Whether an owner has written since the object had these owners. Times have whole seconds, so its fields count too. */
export function hasWrittenSince(
  owner: FieldOwner,
  earlier: FieldOwner[],
): boolean {
  return !earlier.some(
    ({ manager, operation, subresource, time, fields }) =>
      manager === owner.manager &&
      operation === owner.operation &&
      subresource === owner.subresource &&
      time === owner.time &&
      covers(fields, owner.fields),
  );
}

function covers(fields: JsonMap, others: JsonMap): boolean {
  return Object.keys(others).every(
    key =>
      Object.hasOwn(fields, key) &&
      covers(mapAt(fields, key), mapAt(others, key)),
  );
}

/** An item of a list is named by some of its fields, as in `k:{"name":"web"}`. */
function namesItem(key: string, item: Json | undefined): boolean {
  return (
    key.startsWith('k:') &&
    isJsonMap(item) &&
    Object.entries(JSON.parse(key.slice(2))).every(
      ([name, value]) => item[name] === value,
    )
  );
}
