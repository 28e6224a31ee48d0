import {
  isJsonMap,
  Json,
  JsonMap,
  LAST_APPLIED,
  textAt,
} from '@periscope/plugin-periscope-common';
import { namesSecret } from './namesSecret';

/** What a scalar's place says of it. */
export type Role =
  /** A Secret holds it. */
  | 'held'
  /** It is under a key that names a secret. */
  | 'named'
  /** kubectl's copy of a whole object. */
  | 'copy'
  /** An object's name or label, which any user who may list the object sees. */
  | 'name'
  /** Part of a CRD, where a key such as `password` names a field and holds no value. */
  | 'schema'
  | 'plain';

export type Scalar = string | number | bigint | boolean;

export interface Visitor {
  /** `path` stays the same for an item of a list that has moved, if the item has a name. */
  scalar(value: Scalar, role: Role, where: { key: string; path: string }): Json;
  key?(key: string, role: Role): string;
}

const OPEN_SECRET_FIELDS = [
  'apiVersion',
  'kind',
  'metadata',
  'type',
  'immutable',
];

/** Kubernetes' own fields that have "key", "token" or "secret" in their names, and only point at something. */
const REFERENCE_FIELDS = new Set([
  'secretKeyRef',
  'configMapKeyRef',
  'fileKeyRef',
  'serviceAccountToken',
  'topologyKey',
  'matchLabelKeys',
  'mismatchLabelKeys',
]);

/** Copies a value, putting each scalar through the visitor. Finding secrets and hiding them share this one walk. */
export function mapScalars(
  value: Json,
  visitor: Visitor,
  role: Role = 'plain',
  key: string = '',
  path: string = '',
): Json {
  if (value === null) {
    return null;
  }
  if (Array.isArray(value)) {
    return value.map((item, i) =>
      mapScalars(
        item,
        visitor,
        role === 'plain' && isValueOfSecretFlag(item, value[i - 1])
          ? 'named'
          : role,
        key,
        `${path}/${textAt(item, 'name')?.slice(0, 100) ?? i}`,
      ),
    );
  }
  if (!isJsonMap(value)) {
    return visitor.scalar(value, role, { key, path });
  }
  const entries = new Map<string, Json>();
  for (const [childKey, child = null] of Object.entries(value)) {
    const shownKey = visitor.key?.(childKey, role) ?? childKey;
    entries.set(
      // Masked keys may be alike.
      entries.has(shownKey) ? `${shownKey} (${entries.size + 1})` : shownKey,
      mapScalars(
        child,
        visitor,
        roleOf({ parent: value, parentKey: key, key: childKey }, role),
        // The items of a SecretList need not say what they are.
        value.kind === 'SecretList' && childKey === 'items'
          ? 'SecretList'
          : childKey,
        `${path}/${childKey.slice(0, 100)}`,
      ),
    );
  }
  return Object.fromEntries(entries);
}

/** As in `args: [--password, hunter2]`. */
function isValueOfSecretFlag(item: Json, before: Json | undefined): boolean {
  return (
    typeof before === 'string' &&
    /^--?[\w.-]+$/.test(before) &&
    namesSecret(before) &&
    typeof item !== 'object' &&
    !/^(-|\$\()/.test(String(item))
  );
}

interface Place {
  parent: JsonMap;
  parentKey: string;
  key: string;
}

function roleOf(place: Place, inherited: Role): Role {
  const { parent, parentKey, key } = place;
  if (inherited === 'held' || inherited === 'copy') {
    return inherited;
  }
  if (key === LAST_APPLIED) {
    return 'copy';
  }
  // A reference to a Secret has its kind too, with a name beside it.
  const isSecret =
    (parent.kind === 'Secret' || parentKey === 'SecretList') &&
    ['metadata', 'data', 'stringData'].some(field => field in parent);
  if (isSecret && !OPEN_SECRET_FIELDS.includes(key)) {
    return 'held';
  }
  if (inherited === 'named' || inherited === 'name') {
    return inherited;
  }
  if (isName(place)) {
    return 'name';
  }
  if (inherited === 'schema' || parent.kind === 'CustomResourceDefinition') {
    return 'schema';
  }
  // In a list of environment variables, the name stands beside the value.
  const isNamed =
    key === 'value'
      ? [parent.name, parent.key].some(
          n => typeof n === 'string' && namesSecret(n),
        )
      : namesSecret(key);
  return isNamed && !isReference(place) ? 'named' : 'plain';
}

function isName({ parent, parentKey, key }: Place): boolean {
  if (parentKey === 'metadata') {
    return ['name', 'namespace', 'labels'].includes(key);
  }
  const isObject = 'apiVersion' in parent && 'kind' in parent;
  return (
    key === 'matchLabels' ||
    (key === 'selector' && parentKey === 'spec') ||
    (isObject && (key === 'apiVersion' || key === 'kind'))
  );
}

function isReference({ parent, parentKey, key }: Place): boolean {
  const child = parent[key];
  switch (key) {
    case 'key':
      return (
        REFERENCE_FIELDS.has(parentKey) ||
        ['tolerations', 'matchExpressions', 'matchFields'].includes(
          parentKey,
        ) ||
        (parentKey === 'items' && 'path' in parent)
      );
    case 'secret':
      return (
        ['volumes', 'sources'].includes(parentKey) &&
        isJsonMap(child) &&
        ('secretName' in child || 'name' in child)
      );
    case 'secrets':
      return parent.kind === 'ServiceAccount';
    default:
      return REFERENCE_FIELDS.has(key);
  }
}
