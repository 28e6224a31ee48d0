import { PeriscopePermission } from '../permissions';
import { Tier } from '../tiers';

/** Who a cluster sees: Periscope's own credential, the user with a tier, or the user with their groups. */
export const AUTHORIZATION_MODES = ['shared', 'tier', 'raw'] as const;

export type AuthorizationMode = (typeof AUTHORIZATION_MODES)[number];

/**
 * Whose audit records a user may read: their own; also others' in the namespaces where they may list events, or on
 * the clusters where they are an audit admin; or everybody's.
 */
export type AuditScope = 'self' | 'namespace' | 'clusters' | 'all';

/** `GET whoami` */
export interface WhoAmI {
  subject: string;
  email?: string;
  /** Entity refs, parent groups included. */
  groups: string[];
  /** Both for clusters that have no `authorization` of their own. Only `tier` mode has tiers. */
  mode: AuthorizationMode;
  tier: Tier | null;
  auditScope: AuditScope;
  /** Those that the portal's permission policy allows. */
  permissions: PeriscopePermission[];
  /** Whether they may see, set and lift locks. */
  mayLock?: boolean;
}

/** A tier that a user has borrowed on one cluster. */
export interface ActiveGrant {
  /** The grant's. */
  id: string;
  tier: Tier;
  expiresAt: string;
}

export type ClusterStatus = 'ok' | 'denied' | 'unreachable';

/** How a cluster answered one user. */
export interface ClusterState {
  name: string;
  title: string;
  /** Absent for a cluster that a service names, and that is not registered. */
  mode?: AuthorizationMode;
  tier: Tier | null;
  /** Present while `tier` is a borrowed one. */
  loan?: ActiveGrant;
  /** Whether Periscope lets the user call it at all. The cluster may still refuse them. */
  hasAccess: boolean;
  status: ClusterStatus;
  /** The cause and the remedy, unless the status is `ok`. */
  message?: string;
}

export interface ClusterSummary extends ClusterState {
  backend: 'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
  /** `config` includes the clusters that are taken from the official Kubernetes plugin. */
  source: 'config' | 'catalog' | 'module';
  /** For a cluster from the catalog. */
  entityRef?: string;
  /** For a cluster from a backend module: the id of its supplier. */
  supplier?: string;
}

/** A catalog entity that was rejected as a cluster. */
export interface ClusterProblem {
  entityRef: string;
  message: string;
}

/** A cluster of the official Kubernetes plugin, or of a backend module, that Periscope cannot use. */
export interface SkippedCluster {
  /** `fromKubernetesPlugin`, or the id of a module's supplier. */
  supplier: string;
  /** Absent if the supplier failed as a whole. Its last list then stays in use. */
  name?: string;
  message: string;
}

/** `GET clusters` */
export interface ClusterList {
  items: ClusterSummary[];
  /** Up to 200. Admins and audit admins get all, and other users those of the entities that they own. */
  problems: ClusterProblem[];
  /** Up to 200, for admins and audit admins. Absent if there are none. */
  skipped?: SkippedCluster[];
  /** With `entityRef`: the cluster names and rejected entities that it refers to, which are not among `items`. */
  unregistered?: string[];
}

/** `GET clusters/:cluster/overview` */
export interface ClusterOverview {
  version: string;
  /** Null if the user may not list pods across the cluster. */
  pods: { total: number; failing: number; isTruncated: boolean } | null;
}

/** An item of `GET clusters/:cluster/kinds` */
export interface ClusterKind {
  apiGroup: string;
  kind: string;
  namespaced: boolean;
}
