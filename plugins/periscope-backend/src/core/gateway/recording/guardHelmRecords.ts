import { pipeline, Readable, Transform } from 'node:stream';
import { HELM_RECORD_PREFIX } from '../../kubernetes/holdsSecrets';

/** Longer than the prefix alone, which scripts in ordinary ConfigMaps mention more often. */
export const HELM_RECORD_MARK = `${HELM_RECORD_PREFIX}v1.`;

/** How a release begins in the annotation that `kubectl apply` leaves, as when a record is restored from a backup. */
export const APPLIED_RECORD_MARK = String.raw`\"data\":{\"release\":`;

/**
 * Passes on a list or a watch of ConfigMaps, in JSON or protobuf, where an object's name comes before its data. At the
 * first `mark` of a Helm release, it waits for `onRelease`, and ends in an error if that rejects.
 */
export function guardHelmRecords(
  body: Readable,
  mark: string,
  onRelease: () => Promise<void>,
): Readable {
  let tail: Buffer = Buffer.alloc(0);
  let isCleared = false;
  const guard = new Transform({
    transform(chunk: Buffer, _, done) {
      if (isCleared) {
        done(null, chunk);
        return;
      }
      // The mark may be split between chunks.
      const searched = Buffer.concat([tail, chunk]);
      tail = searched.subarray(-mark.length);
      isCleared = searched.includes(mark);
      if (isCleared) {
        onRelease().then(() => done(null, chunk), done);
      } else {
        done(null, chunk);
      }
    },
  });
  return pipeline(body, guard, () => {});
}
