import { Json, JsonMap, mapAt, textAt } from './json';

/** Each item as it was written, with what it inherits: the items of a list such as a PodList need not repeat their kind. */
export function* flattenLists(
  value: Json,
  defaults: JsonMap = {},
): Generator<[Json, JsonMap]> {
  const kind = textAt(value, 'kind');
  const { apiVersion, items } = mapAt(value);
  if (!kind?.endsWith('List') || !(items === null || Array.isArray(items))) {
    yield [value, defaults];
    return;
  }
  const inherited =
    kind === 'List' ? {} : { apiVersion, kind: kind.slice(0, -4) };
  for (const item of items ?? []) {
    yield* flattenLists(item, inherited);
  }
}
