import { JsonMap, textAt } from '@periscope/plugin-periscope-common';

/** The name prefix of each Secret or ConfigMap in which Helm keeps a release. */
export const HELM_RECORD_PREFIX = 'sh.helm.release.';

/** A Secret, or a ConfigMap in which Helm keeps a release: that has the release's values and Secrets. */
export function holdsSecrets(object: JsonMap | undefined): boolean {
  if (object?.apiVersion !== 'v1') {
    return false;
  }
  return (
    object.kind === 'Secret' ||
    (object.kind === 'ConfigMap' &&
      (textAt(object, 'metadata', 'labels', 'owner') === 'helm' ||
        Boolean(
          textAt(object, 'metadata', 'name')?.startsWith(HELM_RECORD_PREFIX),
        )))
  );
}
