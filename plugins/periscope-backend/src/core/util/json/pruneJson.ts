import { isJsonMap, Json, JsonMap } from '@periscope/plugin-periscope-common';

/**
 * A copy that is cheap to send between threads and to walk: up to `entries` of each list and map, and `values` in all.
 * It is filled level by level, so what is cut is the deepest.
 */
export function pruneJson(
  root: JsonMap,
  limits: { entries: number; values: number },
): JsonMap {
  let left = limits.values;
  const unfilled: Array<() => void> = [];
  const take = <T>(all: T[]): T[] => {
    const taken = all.slice(0, Math.min(limits.entries, left));
    left -= taken.length;
    return taken;
  };
  const copyOf = (value: Json | undefined): Json | undefined => {
    if (Array.isArray(value)) {
      const list: Json[] = [];
      unfilled.push(() =>
        take(value).forEach(item => list.push(copyOf(item) ?? null)),
      );
      return list;
    }
    if (isJsonMap(value)) {
      const map: JsonMap = {};
      unfilled.push(() =>
        take(Object.keys(value))
          .filter(key => key !== '__proto__')
          .forEach(key => (map[key] = copyOf(value[key]))),
      );
      return map;
    }
    return value;
  };
  const copy = copyOf(root) as JsonMap;
  for (const fill of unfilled) {
    fill();
  }
  return copy;
}
