import { Settings } from '../../config/Settings';
import { TrustedSupplier } from './TrustedSupplier';

/** The clusters of `periscope.clusters` and `periscope.fromKubernetesPlugin`, which are fixed at start-up. */
export function appConfigSupplier(settings: Settings): TrustedSupplier {
  return {
    id: 'app-config',
    skipped: settings.skippedClusters,
    getClusters: async () => settings.clusters,
  };
}
