/** A value in a Kubernetes object. An integer that a `number` would round is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonMap;

export interface JsonMap {
  [key: string]: Json | undefined;
}

export function isJsonMap(value: Json | undefined): value is JsonMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The map at a path of keys, or an empty one. */
export function mapAt(value: Json | undefined, ...keys: string[]): JsonMap {
  const map = isJsonMap(value) ? value : {};
  return keys.length > 0 ? mapAt(map[keys[0]], ...keys.slice(1)) : map;
}

export function textAt(
  value: Json | undefined,
  ...keys: string[]
): string | undefined {
  const text = mapAt(value, ...keys.slice(0, -1))[keys[keys.length - 1]];
  return typeof text === 'string' ? text : undefined;
}

/** The list at a path of keys, or an empty one. */
export function listAt(value: Json | undefined, ...keys: string[]): Json[] {
  const list = mapAt(value, ...keys.slice(0, -1))[keys[keys.length - 1]];
  return Array.isArray(list) ? list : [];
}

export function textsAt(value: Json | undefined, ...keys: string[]): string[] {
  return listAt(value, ...keys).filter(item => typeof item === 'string');
}

export function mapsAt(value: Json | undefined, ...keys: string[]): JsonMap[] {
  return listAt(value, ...keys).filter(isJsonMap);
}

export function without(map: JsonMap, keys: readonly string[]): JsonMap {
  return Object.fromEntries(
    Object.entries(map).filter(([key]) => !keys.includes(key)),
  );
}

/** A number as Kubernetes holds it: exact within 64 bits, and a float beyond. */
export function kubernetesNumber(value: number | bigint): number | bigint {
  const rounded = Number(value);
  if (!Number.isInteger(rounded) || Math.abs(rounded) > 2 ** 63) {
    return rounded;
  }
  if (Number.isSafeInteger(rounded)) {
    // Adding zero turns -0 into 0.
    return rounded + 0;
  }
  // From its digits, since a whole float goes through JSON, where it cannot be told from an integer.
  const exact = BigInt(String(value));
  return BigInt.asIntN(64, exact) === exact ? exact : rounded;
}
