import { PeriscopePermission } from '../permissions';
import { Tier } from '../tiers';

/** The values of the setting `periscope.authorization.mode`. */
export const AUTHORIZATION_MODES = ['shared', 'tier', 'raw'] as const;

/**
 * The identity that a cluster sees: Periscope's own credential (`shared`), the user with a tier (`tier`), or the user
 * with their groups (`raw`).
 */
export type AuthorizationMode = (typeof AUTHORIZATION_MODES)[number];

/**
 * Whose audit records a user may read. Every user may read their own (`self`). Some may also read other users' records:
 * in the namespaces where they may list events (`namespace`), on the clusters where they are an audit admin
 * (`clusters`), or everywhere (`all`).
 */
export type AuditScope = 'self' | 'namespace' | 'clusters' | 'all';

/** The response of `GET whoami`: the signed-in user and their access. */
export interface WhoAmI {
  /** The user's entity ref. */
  subject: string;
  email?: string;
  /** The entity refs of the user's groups, including parent groups. */
  groups: string[];
  /** The authorization mode of clusters that have no `authorization` setting of their own. */
  mode: AuthorizationMode;
  /** The user's tier on those clusters, without temporary access. Null if the user has none, or outside `tier` mode. */
  tier: Tier | null;
  auditScope: AuditScope;
  /** The Periscope permissions that the portal's permission policy allows the user. */
  permissions: PeriscopePermission[];
  /** Whether the user may list, set and lift locks. */
  mayLock?: boolean;
  /** The clusters on which the user's writes, shells and reveals need a reason. Absent if there are none. */
  reasonRequiredOn?: string[];
}

/** A tier that a user holds temporarily on one cluster. */
export interface ActiveGrant {
  /** The grant's ID, as used in `borrow/grants/:id`. */
  id: string;
  tier: Tier;
  expiresAt: string;
}

/** The result of a request to a cluster: it succeeded, the user was denied, or the cluster could not be reached. */
export type ClusterStatus = 'ok' | 'denied' | 'unreachable';

/**
 * A user's access to one cluster, and how the cluster responded. Responses that cover several clusters extend this
 * type.
 */
export interface ClusterState {
  name: string;
  /** The cluster's display name. */
  title: string;
  /** The cluster's authorization mode. Absent for a cluster that a service names but that is not registered. */
  mode?: AuthorizationMode;
  /** The user's tier on this cluster. Null if the user has none, or outside `tier` mode. */
  tier: Tier | null;
  /** The active grant, if `tier` comes from temporary access. */
  loan?: ActiveGrant;
  /** Whether Periscope lets the user send requests to the cluster. The cluster may still deny them. */
  hasAccess: boolean;
  status: ClusterStatus;
  /** True if the status is `unreachable` only because the cluster kept responding with 429 Too Many Requests. */
  isBusy?: boolean;
  /** What went wrong and how to fix it, unless `status` is `ok`. */
  message?: string;
}

/** One cluster in the response of `GET clusters`. */
export interface ClusterSummary extends ClusterState {
  /** How Periscope connects and authenticates to the cluster. */
  backend: 'in-cluster' | 'kubeconfig' | 'token' | 'eks' | 'agent' | 'module';
  /** Where the cluster is defined. `config` includes clusters taken from the official Kubernetes plugin. */
  source: 'config' | 'catalog' | 'module';
  /** The cluster's entity, if it comes from the catalog. */
  entityRef?: string;
  /** The ID of the cluster's supplier, if it comes from a backend module. */
  supplier?: string;
}

/** A catalog entity that was rejected as a cluster, as listed by `GET clusters`. */
export interface ClusterProblem {
  entityRef: string;
  /** Why the entity was rejected. */
  message: string;
}

/**
 * A cluster of the official Kubernetes plugin or of a backend module that Periscope cannot use, as listed by
 * `GET clusters`.
 */
export interface SkippedCluster {
  /** Where the cluster comes from: `fromKubernetesPlugin`, or the ID of a module's supplier. */
  supplier: string;
  /** The cluster's name. Absent if the whole supplier failed, in which case its last list stays in use. */
  name?: string;
  /** Why the cluster was skipped. */
  message: string;
}

/** The response of `GET clusters`: the clusters, with the user's access to each. */
export interface ClusterList {
  items: ClusterSummary[];
  /** Up to 200 rejected entities. Admins and audit admins see all of them, and other users see those that they own. */
  problems: ClusterProblem[];
  /** Up to 200 skipped clusters, shown to admins and audit admins. Absent if there are none. */
  skipped?: SkippedCluster[];
  /**
   * If the request has an `entityRef`: the cluster names and rejected entities that the service refers to, and that are
   * not in `items`.
   */
  unregistered?: string[];
}

/** The response of `GET clusters/:cluster/overview`: a cluster's version and pod counts. */
export interface ClusterOverview {
  /** The cluster's Kubernetes version. */
  version: string;
  /**
   * The pod counts. `isTruncated` means that not all pods were counted. Null if the user may not list pods across the
   * cluster.
   */
  pods: { total: number; failing: number; isTruncated: boolean } | null;
}

/** A kind of object that a cluster serves, as listed by `GET clusters/:cluster/kinds`. */
export interface ClusterKind {
  /** The kind's API group. Empty for the core group. */
  apiGroup: string;
  kind: string;
  namespaced: boolean;
}

/** The response of `GET clusters/:cluster/kinds`. */
export interface ClusterKinds {
  items: ClusterKind[];
  /** The API group versions whose discovery failed, so that their kinds are missing. Absent if there are none. */
  undiscovered?: string[];
}

/** A denial by the cluster's RBAC, in parts, so that a screen can explain several denials in one sentence. */
export interface MissingAccess {
  /** The start of the sentence, which names who was denied, such as "Your tier on prod is read, which may not". */
  subject: string;
  /** The rest of the sentence, such as "patch deployments in shop". */
  access: string;
  /** Whole sentences that say what to do about it. */
  advice: string;
}

/** Whether the user may perform an action, and if not, why. The workload, object and shell routes return these. */
export type AccessDecision =
  | { allowed: true }
  | {
      allowed: false;
      /** What was denied and how to get access, in whole sentences. */
      reason: string;
      /** The parts of `reason`, if the cluster's RBAC is the cause. */
      missing?: MissingAccess;
      /** The lowest tier that the `periscope-rbac` chart allows to do this. Absent if a higher tier would not help. */
      requiredTier?: Tier;
    };
