import { JsonMap, mapAt, without } from '@periscope/plugin-periscope-common';
import { hash } from 'node:crypto';
import { stringifyExact } from '../../../core/util/json/exactJson';

/** A hash that stays the same until something changes that an edit could overwrite. */
export function fingerprintOf(object: JsonMap): string {
  // Where status is no subresource, a change of it also counts as a generation.
  const metadata = without(mapAt(object, 'metadata'), [
    'resourceVersion',
    'generation',
    'managedFields',
  ]);
  return hash(
    'sha256',
    stringifyExact({ ...without(object, ['status']), metadata }),
    'base64url',
  );
}
