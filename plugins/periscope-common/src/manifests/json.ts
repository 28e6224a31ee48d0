/** A value in a Kubernetes object. An integer that a `number` would round is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonMap;

/** A JSON object, such as a Kubernetes object or a Helm release's values. */
export interface JsonMap {
  [key: string]: Json | undefined;
}

/**
 * Returns whether the value is a JSON object rather than an array or a scalar.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isJsonMap(value: Json | undefined): value is JsonMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Returns the object at a path of keys, or an empty object if there is none.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function mapAt(value: Json | undefined, ...keys: string[]): JsonMap {
  const map = isJsonMap(value) ? value : {};
  return keys.length > 0 ? mapAt(map[keys[0]], ...keys.slice(1)) : map;
}

/**
 * Returns the string at a path of keys, or undefined if there is none.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function textAt(
  value: Json | undefined,
  ...keys: string[]
): string | undefined {
  const text = mapAt(value, ...keys.slice(0, -1))[keys[keys.length - 1]];
  return typeof text === 'string' ? text : undefined;
}

/**
 * Returns the array at a path of keys, or an empty array if there is none.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function listAt(value: Json | undefined, ...keys: string[]): Json[] {
  const list = mapAt(value, ...keys.slice(0, -1))[keys[keys.length - 1]];
  return Array.isArray(list) ? list : [];
}

/**
 * Returns the strings in the array at a path of keys.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function textsAt(value: Json | undefined, ...keys: string[]): string[] {
  return listAt(value, ...keys).filter(item => typeof item === 'string');
}

/**
 * Returns the objects in the array at a path of keys.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function mapsAt(value: Json | undefined, ...keys: string[]): JsonMap[] {
  return listAt(value, ...keys).filter(isJsonMap);
}

/**
 * Returns a shallow copy of an object without the given keys.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function without(map: JsonMap, keys: readonly string[]): JsonMap {
  return Object.fromEntries(
    Object.entries(map).filter(([key]) => !keys.includes(key)),
  );
}

/**
 * Converts a number to the form that Kubernetes stores: an exact integer within 64 bits, and a float beyond that.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function kubernetesNumber(value: number | bigint): number | bigint {
  const rounded = Number(value);
  if (!Number.isInteger(rounded) || Math.abs(rounded) > 2 ** 63) {
    return rounded;
  }
  if (Number.isSafeInteger(rounded)) {
    // Adding zero turns -0 into 0.
    return rounded + 0;
  }
  // Convert from the digits, because a whole float passes through JSON, where it looks like an integer.
  const exact = BigInt(String(value));
  return BigInt.asIntN(64, exact) === exact ? exact : rounded;
}
