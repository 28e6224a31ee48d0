import { isJsonMap, Json } from '@periscope/plugin-periscope-common';
import { childPath } from '../../core/kubernetes/childPath';

/** The paths at which two values differ, such as `spec.containers[0].image`. */
export function changedPaths(
  before: Json | undefined,
  after: Json | undefined,
  path: string = '',
): string[] {
  if (Array.isArray(before) && Array.isArray(after)) {
    const length = Math.max(before.length, after.length);
    return Array.from({ length }, (_, i) =>
      changedPaths(before[i], after[i], `${path}[${i}]`),
    ).flat();
  }
  // A map that comes or goes is named by its keys, which says more than its own path.
  const [from, to] = [before ?? {}, after ?? {}];
  if (isJsonMap(from) && isJsonMap(to)) {
    const keys = [...new Set([...Object.keys(from), ...Object.keys(to)])];
    if (keys.length === 0) {
      return isJsonMap(before) === isJsonMap(after) ? [] : [path];
    }
    const own = (map: typeof from, key: string): Json | undefined =>
      Object.hasOwn(map, key) ? map[key] : undefined;
    return keys.flatMap(key =>
      changedPaths(own(from, key), own(to, key), childPath(path, key)),
    );
  }
  return before === after ? [] : [path];
}
