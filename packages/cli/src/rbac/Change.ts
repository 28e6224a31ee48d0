import {
  isJsonMap,
  Json,
  JsonMap,
  KindAndName,
  printYaml,
} from '@periscope/plugin-periscope-common';

/** All that an intent says of an object. Other users' labels and annotations on it are left alone. */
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

/** Equal for two objects exactly if there is nothing to change. */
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
