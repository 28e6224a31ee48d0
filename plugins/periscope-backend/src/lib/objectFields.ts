import {
  isJsonMap,
  Json,
  JsonMap,
  mapAt,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';

/** The maps in the list at a path of keys. */
export function listAt(value: Json | undefined, ...keys: string[]): JsonMap[] {
  const list = mapAt(value, ...keys.slice(0, -1))[keys[keys.length - 1]];
  return Array.isArray(list) ? list.filter(isJsonMap) : [];
}

export function labelsOf(object: Json | undefined): Record<string, string> {
  return Object.fromEntries(
    Object.entries(mapAt(object, 'metadata', 'labels')).filter(
      (label): label is [string, string] => typeof label[1] === 'string',
    ),
  );
}

/** A workload's `spec.selector`, as a query spells it. */
export function podSelectorOf(workload: JsonMap): string {
  const selector = mapAt(workload, 'spec', 'selector');
  const expressions = listAt(selector, 'matchExpressions').map(term => {
    const [key, operator] = [
      textAt(term, 'key'),
      textAt(term, 'operator') ?? '',
    ];
    return operator.endsWith('In')
      ? `${key} ${operator.toLowerCase()} (${term.values})`
      : `${operator === 'Exists' ? '' : '!'}${key}`;
  });
  return [
    ...Object.entries(mapAt(selector, 'matchLabels')).map(pair =>
      pair.join('='),
    ),
    ...expressions,
  ].join();
}

/** As kubectl prints an object. */
export function withoutManagedFields(object: JsonMap): JsonMap {
  return {
    ...object,
    metadata: without(mapAt(object, 'metadata'), ['managedFields']),
  };
}
