import {
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';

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
  const expressions = mapsAt(selector, 'matchExpressions').map(term => {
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
