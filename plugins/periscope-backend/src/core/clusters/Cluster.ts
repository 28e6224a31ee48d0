import { ConfiguredCluster } from '../config/Settings';

export interface Cluster extends ConfiguredCluster {
  /** The catalog entity that describes it. Absent unless it comes from the catalog. */
  entityRef?: string;
  /** The id of the supplier, for a cluster that a backend module adds. */
  supplier?: string;
}
