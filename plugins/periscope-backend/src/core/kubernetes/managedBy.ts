import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';

/** Says which deployment tool would undo a change to a live object, if one would. */
export function managedByWarning(live: JsonMap): string | undefined {
  const { labels, annotations, managedFields } = mapAt(live, 'metadata');
  const managers = Array.isArray(managedFields)
    ? managedFields.map(entry => textAt(entry, 'manager'))
    : [];

  // Flux and Argo CD come first: they may install through Helm, and they are where the change belongs.
  if (
    textAt(labels, 'kustomize.toolkit.fluxcd.io/name') ||
    textAt(labels, 'helm.toolkit.fluxcd.io/name')
  ) {
    return 'Flux manages this object, and may undo the change at its next sync. Make the change in Git too.';
  }
  if (
    textAt(annotations, 'argocd.argoproj.io/tracking-id') ||
    textAt(labels, 'argocd.argoproj.io/instance') ||
    managers.includes('argocd-controller')
  ) {
    return 'Argo CD manages this object, and may undo the change at its next sync. Make the change in Git too.';
  }
  const release = textAt(annotations, 'meta.helm.sh/release-name');
  if (release || textAt(labels, 'app.kubernetes.io/managed-by') === 'Helm') {
    return (
      `Helm manages this object${release ? ` (release ${release})` : ''}. ` +
      'Its next upgrade may undo the change or conflict with it, so change the chart or its values too.'
    );
  }
  return undefined;
}
