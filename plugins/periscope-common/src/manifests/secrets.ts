import { JsonMap } from './json';

/**
 * The text that replaces a Secret's value in responses. It is not base64, and a Secret that contains it is rejected.
 */
export const SECRET_MASK = '<hidden>';
/** The text that replaces a Secret's value in a diff, if the value changes. */
export const CHANGED_SECRET_MASK = '<hidden, changed>';

/**
 * The annotation in which `kubectl apply` keeps a copy of the whole object, including a Secret's values.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

/**
 * Returns whether the object is a Kubernetes Secret.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isSecretObject(object: JsonMap): boolean {
  return object.apiVersion === 'v1' && object.kind === 'Secret';
}
