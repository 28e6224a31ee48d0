import { isError } from '@backstage/errors';

/**
 * Converts any thrown value to an `Error`. `@backstage/errors` has this function only from Backstage 1.50.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 * @public
 */
export function toError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(String(thrown));
}
