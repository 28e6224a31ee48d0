import { InputError } from '@backstage/errors';
import { EVERY_CLUSTER } from './elevationSettings';
import { Settings } from './Settings';

/**
 * Throws for a rule that names a cluster on which it can never apply. Clusters from the catalog and from modules are
 * not known yet.
 */
export function checkElevationClusters(
  { elevation, clusters, credentials, skippedClusters }: Settings,
  hasModuleSuppliers: boolean,
): void {
  const mayComeLater = hasModuleSuppliers || credentials.length > 0;
  elevation.rules.forEach(({ clusters: names }, index) => {
    const path = `periscope.elevation.rules[${index}].clusters`;
    for (const name of names.filter(given => given !== EVERY_CLUSTER)) {
      const mode = clusters.find(c => c.name === name)?.authorization.mode;
      if (mode && mode !== 'tier') {
        throw new InputError(
          `${path}: ${name} is in ${mode} mode, and only tier mode has temporary access`,
        );
      }
      // A skipped cluster has been reported already, and must not stop the others.
      const isSkipped = skippedClusters.some(c => c.name === name);
      if (!mode && !mayComeLater && !isSkipped) {
        throw new InputError(
          `${path}: periscope.clusters has no cluster named ${name}, and none comes from fromKubernetesPlugin or the catalog`,
        );
      }
    }
  });
}
