import {
  isJsonMap,
  Json,
  JsonMap,
  KindAndName,
  printYaml,
} from '@periscope/plugin-periscope-common';

/** The fields that an intent controls. Labels and annotations that others add to an object are left alone. */
export const DECIDED_FIELDS = [
  'aggregationRule',
  'roleRef',
  'rules',
  'subjects',
];

export interface Change extends KindAndName {
  /** `recreate` is for a binding whose `roleRef`, which is immutable, has changed. */
  operation: 'create' | 'update' | 'recreate' | 'delete' | 'unchanged';
  live?: JsonMap;
  wanted?: JsonMap;
  line?: number;
}

/** Prints the fields that an intent controls. Two objects print the same if and only if there is nothing to change. */
export function decidedYaml(
  object: JsonMap | undefined,
  fields: string[] = DECIDED_FIELDS,
): string {
  return object
    ? printYaml(
        withSortedKeys(
          Object.fromEntries(fields.map(key => [key, object[key]])),
        ),
      )
    : '';
}

function withSortedKeys(value: Json): Json {
  if (Array.isArray(value)) {
    return value.map(withSortedKeys);
  }
  return isJsonMap(value)
    ? Object.fromEntries(
        Object.keys(value)
          .filter(key => value[key] !== undefined)
          .sort()
          .map(key => [key, withSortedKeys(value[key] ?? null)]),
      )
    : value;
}
