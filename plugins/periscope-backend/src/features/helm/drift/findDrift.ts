import {
  isJsonMap,
  isSecretObject,
  Json,
  JsonMap,
  mapAt,
  without,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { sameQuantity } from './sameQuantity';

/** One step into an object: a key, or a list item, which may have moved in the live object. */
export type Step =
  string | { index: number; liveIndex: number; identity?: JsonMap };

/** What tells a list's items apart, for the lists that Kubernetes merges item by item. The first that fits is used. */
const IDENTITIES = [
  'mountPath',
  'devicePath',
  'name',
  'containerPort',
  'port',
  'ip',
];

/** Maps whose values are quantities, and fields that are. */
const QUANTITY_MAPS =
  /^(requests|limits|hard|capacity|overhead|min|max|default|defaultRequest|maxLimitRequestRatio|target|minAllowed|maxAllowed)$/;
const QUANTITY_FIELDS = /^(sizeLimit|divisor|tolerance)$/;

/** Where an empty string is a value. Elsewhere it asks for the server's default. */
const TEXT_MAPS =
  /^(data|labels|annotations|matchLabels|selector|nodeSelector)$/;

/** Where a zero asks the server to choose. */
const CHOSEN_PORTS = /^(nodePort|targetPort|healthCheckNodePort)$/;

/** Fields that the server keeps even when they are false or empty, and whose absence means something else. */
const KEPT_WHEN_EMPTY =
  /^(allowPrivilegeEscalation|automountServiceAccountToken|hostUsers|emptyDir|namespaceSelector)$/;

const MANAGED_BY = 'app.kubernetes.io/managed-by';

/** A manifest's object in the form in which the server would give it back, less what the server owns. */
export function asStored(object: JsonMap): JsonMap {
  const { object: stored } = withoutServerFields(object);
  // The object was found by its name and namespace, and the server drops the namespace of a cluster-scoped object.
  const metadata = without(mapAt(stored, 'metadata'), ['name', 'namespace']);
  // Helm overwrites this label after it has stored the manifest.
  stored.metadata = {
    ...metadata,
    labels: without(mapAt(metadata, 'labels'), [MANAGED_BY]),
  };
  if (!isSecretObject(object)) {
    return stored;
  }
  const encode = (
    field: string,
    from: BufferEncoding,
  ): Array<[string, string]> =>
    Object.entries(mapAt(object, field)).map(([key, value]) => [
      key,
      Buffer.from(String(value ?? ''), from).toString('base64'),
    ]);
  const data = Object.fromEntries([
    ...encode('data', 'base64'),
    ...encode('stringData', 'utf8'),
  ]);
  return { ...without(stored, ['stringData']), data };
}

/** The paths of the fields that `expected` sets and `live` has otherwise. What only `live` has is no drift. */
export function* findDrift(
  expected: Json | undefined,
  live: Json | undefined,
  path: Step[] = [],
): Generator<Step[]> {
  if (expected === undefined || expected === null) {
    return;
  }
  if (live === undefined && KEPT_WHEN_EMPTY.test(String(path.at(-1)))) {
    yield path;
  } else if (
    isJsonMap(expected) &&
    (isJsonMap(live) || (live ?? null) === null)
  ) {
    const liveMap = mapAt(live);
    for (const [key, value] of Object.entries(expected)) {
      const own = Object.hasOwn(liveMap, key) ? liveMap[key] : undefined;
      yield* findDrift(value, own, [...path, key]);
    }
  } else if (Array.isArray(expected)) {
    yield* listDrift(expected, Array.isArray(live) ? live : [], path);
  } else if (!isSameScalar(expected, live, path)) {
    yield path;
  }
}

function* listDrift(
  expected: Json[],
  live: Json[],
  path: Step[],
): Generator<Step[]> {
  const identity = IDENTITIES.find(key => isIdentity(key, expected));
  // A binding's subjects have names, but are compared as one value, since an added subject gains access.
  if (identity && path.at(-1) !== 'subjects') {
    // An empty list fits any, and so sets nothing. Others may add to such a list: a mesh its sidecar, a webhook its variables.
    const liveIndexes = new Map(
      live.map((item, i) => [mapAt(item)[identity], i]),
    );
    for (const [index, item] of expected.entries()) {
      const id = mapAt(item)[identity];
      const liveIndex = liveIndexes.get(id) ?? -1;
      const step = { index, liveIndex, identity: { [identity]: id } };
      yield* liveIndex < 0
        ? [[...path, step]]
        : findDrift(item, live[liveIndex], [...path, step]);
    }
    return;
  }

  if (path.at(-1) === 'finalizers') {
    yield* expected.every(item => live.includes(item)) ? [] : [path];
    return;
  }
  // Admission appends to a pod's own tolerations.
  const mayGrow = path.length === 2 && path[1] === 'tolerations';
  if (
    mayGrow ? live.length < expected.length : live.length !== expected.length
  ) {
    yield path;
    return;
  }
  for (const [index, item] of expected.entries()) {
    yield* findDrift(item, live[index], [...path, { index, liveIndex: index }]);
  }
}

function isIdentity(key: string, items: Json[]): boolean {
  const ids = new Set(items.map(item => mapAt(item)[key]));
  return (
    ids.size === items.length &&
    [...ids].every(id => id && ['string', 'number'].includes(typeof id))
  );
}

function isSameScalar(
  expected: Json,
  live: Json | undefined,
  path: Step[],
): boolean {
  if (expected === live) {
    return true;
  }
  const [parent = '', key = ''] = [path.at(-2), path.at(-1)].map(step =>
    typeof step === 'string' ? step : undefined,
  );
  const isText = TEXT_MAPS.test(parent);
  if (live === undefined || live === null) {
    // The server leaves out most fields that are false, zero or empty.
    return !expected && !isText;
  }
  if (expected === '') {
    return !isText && key !== '' && key !== 'value';
  }
  if (expected === 0 && CHOSEN_PORTS.test(key)) {
    return true;
  }
  return (
    typeof live !== 'object' &&
    (QUANTITY_MAPS.test(parent) || QUANTITY_FIELDS.test(key)) &&
    sameQuantity(String(expected), String(live))
  );
}
