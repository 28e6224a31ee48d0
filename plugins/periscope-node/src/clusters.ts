import { createExtensionPoint } from '@backstage/backend-plugin-api';
import type {
  AuthorizationMode,
  Tier,
} from '@periscope/plugin-periscope-common';
import type { CredentialOptions } from './credentials';

/**
 * How to reach a cluster, with the same keys as an entry of `periscope.clusters`. A supplier cannot use the `agent`
 * backend.
 *
 * @public
 */
export type ClusterBackend =
  | { backend: 'in-cluster'; tokenFile?: string; caFile?: string }
  | {
      backend: 'token';
      server: string;
      tokenFile?: string;
      token?: string;
      caFile?: string;
      caData?: string;
    }
  | { backend: 'kubeconfig'; kubeconfigFile: string; context?: string }
  | {
      backend: 'eks';
      arn: string;
      region?: string;
      assumeRole?: string;
      externalId?: string;
    }
  | {
      backend: 'module';
      credentialSource: string;
      options?: CredentialOptions;
      server?: string;
      caFile?: string;
      caData?: string;
    };

/**
 * A cluster that a supplier provides. It has the same keys and validation as an entry of `periscope.clusters`, and may
 * be up to 128 KiB as JSON.
 *
 * @public
 */
export type ClusterDefinition = ClusterBackend & {
  /** The cluster's name: up to 63 letters, digits, hyphens, underscores and dots. */
  name: string;
  /** The cluster's display name. */
  title?: string;
  /** Overrides individual keys of `periscope.authorization` for this cluster. */
  authorization?: {
    mode?: AuthorizationMode;
    groupTiers?: Record<string, Tier>;
    defaultTier?: Tier | '';
    allowedGroups?: string[];
    auditAdminGroups?: string[];
    groupPrefix?: string;
    includeGroups?: boolean;
    forwardedGroups?: string[];
  };
  /** Overrides individual keys of `periscope.shell` for this cluster. */
  shell?: {
    enabled?: boolean;
    portForward?: boolean;
    record?: boolean;
    idleMinutes?: number | 'unlimited';
    maxPerPerson?: number | 'unlimited';
    maxPerCluster?: number | 'unlimited';
  };
};

/**
 * A source of clusters, such as an inventory service. A supplier is trusted as much as app-config, because it chooses
 * credentials and tiers. Modules leave `TCluster` at its default.
 *
 * @public
 */
export interface ClusterSupplier<TCluster = ClusterDefinition> {
  /** The supplier's unique ID: up to 63 lower-case letters, digits and hyphens. */
  readonly id: string;
  /**
   * Returns all of the supplier's clusters: up to 1,000. It is called about every 10 seconds while Periscope is in use.
   * If it fails, its last list stays in use. The signal is aborted after 30 seconds.
   */
  getClusters(request: { signal: AbortSignal }): Promise<TCluster[]>;
}

/**
 * Lets a backend module add clusters.
 *
 * @public
 */
export interface PeriscopeClustersExtensionPoint {
  /** Registers a supplier. Throws if the supplier's ID is invalid or already in use. */
  addClusterSupplier(supplier: ClusterSupplier): void;
}

/**
 * The extension point for {@link ClusterSupplier}s.
 *
 * @public
 */
export const periscopeClustersExtensionPoint =
  createExtensionPoint<PeriscopeClustersExtensionPoint>({
    id: 'periscope.clusters',
  });
