import { SkippedCluster } from '@periscope/plugin-periscope-common';
import type { ClusterSupplier } from '@periscope/plugin-periscope-node';
import { Cluster } from '../Cluster';

/** A supplier that may choose credentials and tiers. Its clusters have been validated, and it never fails. */
export interface TrustedSupplier extends ClusterSupplier<Cluster> {
  /** What its latest list leaves out, and why. */
  readonly skipped: SkippedCluster[];
}
