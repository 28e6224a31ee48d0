import { InputError } from '@backstage/errors';

const MAX_PATH_LENGTH = 4096;
const PATH_CHARACTERS = /^[\w\-.~!$&'()*+,;=:@%/]*$/;

/**
 * Splits a path into the segments that the API server will see. A path that the server, or a proxy in front of it,
 * might read in another way is rejected, since the record would then describe the wrong call.
 */
export function parseApiPath(path: string): string[] {
  if (!path.startsWith('/')) {
    throw invalidPath('it must begin with a slash');
  }
  if (path.length > MAX_PATH_LENGTH) {
    throw invalidPath(`it is longer than ${MAX_PATH_LENGTH} characters`);
  }
  if (!PATH_CHARACTERS.test(path)) {
    throw invalidPath('it has a character that must be percent-encoded');
  }
  if (path.includes('//')) {
    throw invalidPath('it has an empty segment (//), or is a whole URL');
  }
  return path.split('/').filter(Boolean).map(decodeSegment);
}

function decodeSegment(encoded: string): string {
  let segment: string;
  try {
    segment = decodeURIComponent(encoded);
  } catch {
    throw invalidPath('its percent-encoding is malformed');
  }
  // Some proxies drop what follows a semicolon before they resolve dots.
  if (/^\.\.?(;|$)/.test(segment)) {
    throw invalidPath('it has a . or .. segment');
  }
  if (/[/\\%?#\p{Cc}]/u.test(segment)) {
    throw invalidPath('it has an encoded /, \\, %, ?, # or control character');
  }
  return segment;
}

function invalidPath(why: string): InputError {
  return new InputError(
    `The Kubernetes path is rejected: ${why}. Send a plain path, such as /api/v1/namespaces/shop/pods.`,
  );
}
