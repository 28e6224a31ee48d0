import { JsonMap } from './json';

/** Stands in for a Secret's value. It is not base64, and is refused on the way back in. */
export const SECRET_MASK = '<hidden>';
export const CHANGED_SECRET_MASK = '<hidden, changed>';

/** Where `kubectl apply` keeps a copy of a whole object, a Secret's values included. */
export const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

export function isSecretObject(object: JsonMap): boolean {
  return object.apiVersion === 'v1' && object.kind === 'Secret';
}
