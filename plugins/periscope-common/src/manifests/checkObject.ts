import { isNamespaceName } from '../serviceScope';
import { isJsonMap, Json, JsonMap, mapAt, textAt, without } from './json';
import {
  CHANGED_SECRET_MASK,
  isSecretObject,
  LAST_APPLIED,
  SECRET_MASK,
} from './secrets';

const SERVER_METADATA = [
  'creationTimestamp',
  'deletionGracePeriodSeconds',
  'deletionTimestamp',
  'generation',
  'managedFields',
  'resourceVersion',
  'selfLink',
  'uid',
];

const MASKS: unknown[] = [SECRET_MASK, CHANGED_SECRET_MASK];

/** Why a value cannot be applied, as far as that can be told without a cluster. */
export function checkObject(value: Json): string | undefined {
  if (!isJsonMap(value)) {
    return 'this is not a Kubernetes object. Expected a map with apiVersion, kind and metadata.';
  }
  const { name, generateName, namespace } = mapAt(value, 'metadata');
  if (
    !/^([a-z0-9][-a-z0-9.]{0,200}\/)?[a-z0-9]{1,50}$/.test(
      textAt(value, 'apiVersion') ?? '',
    )
  ) {
    return 'apiVersion is missing or malformed. Expected one such as v1 or apps/v1.';
  }
  if (!/^[A-Za-z][-\w]{0,252}$/.test(textAt(value, 'kind') ?? '')) {
    return 'kind is missing or malformed. Expected one such as Deployment.';
  }
  if (name === undefined || name === null || name === '') {
    return generateName
      ? 'generateName cannot be applied, since an apply needs a name. Set metadata.name.'
      : 'metadata.name is missing.';
  }
  if (typeof name !== 'string') {
    return 'metadata.name is not text. Put it in quotes.';
  }
  if (
    name.length > 253 ||
    !/^(?!\.\.?(;|$))[^/\\%?#\p{Cc}]{1,253}$/u.test(name)
  ) {
    return 'metadata.name may have up to 253 characters, and none of / \\ % ? #.';
  }
  const given = namespace ?? '';
  if (given !== '' && !(typeof given === 'string' && isNamespaceName(given))) {
    return 'metadata.namespace must be text: lower-case letters, digits and dashes.';
  }
  return isSecretObject(value) ? checkSecret(value) : undefined;
}

/** The API server rejects these mistakes too, but its message would quote the secret value. */
function checkSecret(secret: JsonMap): string | undefined {
  for (const field of ['data', 'stringData']) {
    const values = secret[field] ?? {};
    if (!isJsonMap(values)) {
      return `${field} must be a map of keys to text.`;
    }
    for (const [key, value] of Object.entries(values)) {
      if (!/^[-.\w]{1,253}$/.test(key)) {
        // The message omits the key, which may be a misplaced secret value, as in {password:text}.
        return `a key in ${field} has other characters than letters, digits, - _ and a dot. Is a space missing after a colon?`;
      }
      const where = `${field}.${key}`;
      if (value !== null && typeof value !== 'string') {
        return `${where} is not text. Put it in quotes.`;
      }
      if (MASKS.includes(value)) {
        return `${where} is the mask that stood for a value. Put the real value there, or remove the key.`;
      }
      if (field === 'data' && value && !isBase64(value)) {
        return `${where} is not base64. Encode it, or move it to stringData.`;
      }
    }
  }
  const annotations = mapAt(secret, 'metadata', 'annotations');
  return Object.values(without(annotations, [LAST_APPLIED])).some(v =>
    MASKS.includes(v),
  )
    ? 'an annotation is the mask that stood for a value. Put the real value there, or remove it.'
    : undefined;
}

function isBase64(text: string): boolean {
  const joined = text.replace(/[\r\n]/g, '');
  return joined.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(joined);
}

/**
 * Removes the fields that the server sets, which `kubectl get -o yaml` includes. Also returns the names of the removed
 * fields that had a value.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function withoutServerFields(given: JsonMap): {
  object: JsonMap;
  dropped: string[];
} {
  const full = mapAt(given, 'metadata');
  const metadata = without(full, SERVER_METADATA);
  const dropped = SERVER_METADATA.filter(
    key => full[key] && key !== 'deletionTimestamp',
  );
  if (LAST_APPLIED in mapAt(full, 'annotations')) {
    metadata.annotations = without(mapAt(full, 'annotations'), [LAST_APPLIED]);
    if (Object.keys(metadata.annotations).length === 0) {
      delete metadata.annotations;
    }
    dropped.push('last-applied-configuration');
  }
  if (Object.keys(mapAt(given, 'status')).length > 0) {
    dropped.push('status');
  }
  return { object: { ...without(given, ['status']), metadata }, dropped };
}
