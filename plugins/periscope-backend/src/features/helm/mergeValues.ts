import { isJsonMap, Json, JsonMap } from '@periscope/plugin-periscope-common';

/**
 * The supplied values over the chart's defaults, as `helm get values --all` prints them. Maps merge and lists do not.
 * A supplied null removes a default, and a default that is null counts as none.
 */
export function mergeValues(
  defaults: JsonMap,
  supplied: JsonMap,
  isTop: boolean = true,
): JsonMap {
  const merged = new Map<string, Json | undefined>(Object.entries(supplied));
  for (const [key, fallback] of Object.entries(defaults)) {
    const given = merged.get(key);
    if (given === null && (fallback !== null || isTop)) {
      merged.delete(key);
    } else if (
      isJsonMap(fallback) &&
      (given === undefined || isJsonMap(given))
    ) {
      merged.set(key, mergeValues(fallback, given ?? {}, false));
    } else if (given === undefined && fallback !== null) {
      merged.set(key, fallback);
    }
  }
  return Object.fromEntries([...merged].sort(([a], [b]) => (a < b ? -1 : 1)));
}
