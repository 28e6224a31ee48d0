import { ConfiguredCluster } from '../settings/Settings';

export interface Cluster extends ConfiguredCluster {
  /** The catalog entity that describes it. Absent if app-config does. */
  entityRef?: string;
}
