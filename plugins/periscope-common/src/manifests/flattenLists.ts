import { Json, JsonMap, mapAt, textAt } from './json';

/**
 * Yields each item of a Kubernetes list, or the value itself if it is not a list. Each item comes with the fields that
 * it inherits, because the items of a list such as a PodList need not repeat their kind.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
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
