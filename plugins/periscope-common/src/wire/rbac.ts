import { PeriscopePermission } from '../permissions';
import { RbacFinding } from '../rbac/lint';
import { KindAndName, RoleRule } from '../rbac/objects';
import { Tier } from '../tiers';
import { ActiveGrant, AuthorizationMode } from './access';

/** One of the user's groups that `groupTiers` maps to a tier, as listed by `GET clusters/:cluster/access`. */
export interface TierSource {
  tier: Tier;
  /** The entity refs that lead from a group of the user, through its parents, to the group that has the tier. */
  path: string[];
  /**
   * The source of the first group in `path`: `sign-in`, or the ID of a module's group resolver. Absent for the catalog.
   */
  resolver?: string;
}

/** The response of `GET clusters/:cluster/access`: the caller's access to a cluster, and where it comes from. */
export interface MyAccess {
  mode: AuthorizationMode;
  /** The user's tier on this cluster. Null if the user has none, or outside `tier` mode. */
  tier: Tier | null;
  /** The active grant, if `tier` comes from temporary access. */
  loan?: ActiveGrant;
  /** The user name and groups that the cluster sees. Absent in `shared` mode. */
  identity?: { user: string; groups: string[] };
  /** The groups that give the user a tier, highest tier first. If there are none, the user has the `defaultTier`. */
  sources: TierSource[];
  /**
   * The groups that have a tier here but that `groupsFrom` excludes, highest tier first. `groupsFrom: both` would
   * include them.
   */
  leftOut?: Array<{ group: string; tier: Tier }>;
  /** The Periscope permissions that the portal's permission policy denies the user. */
  withheld: PeriscopePermission[];
}

/** The Kubernetes verbs that form the columns of the access matrix. */
export const MATRIX_VERBS = [
  'get',
  'list',
  'watch',
  'create',
  'update',
  'patch',
  'delete',
  'deletecollection',
] as const;

/**
 * The number of rows in a page of the access matrix. It limits the access reviews that one response needs, on a cluster
 * where each cell must be checked separately.
 */
export const MATRIX_PAGE_SIZE = 25;

/** A Kubernetes verb that is a column of the access matrix. */
export type MatrixVerb = (typeof MATRIX_VERBS)[number];

/** Whether the user may use one verb on one resource, in the access matrix. */
export type MatrixCell =
  | { state: 'yes' | 'no' }
  /** Allowed only on the objects with these names. */
  | { state: 'named'; names: string[] }
  /** A patch that the admission policy limits to a restart or a change of replicas. */
  | { state: 'restart'; names?: string[] }
  /** The cluster would allow the verb, but the portal's permission policy does not. */
  | { state: 'withheld'; permission: PeriscopePermission };

/** The user's access to one resource or subresource, in the access matrix. */
export interface MatrixRow {
  apiGroup: string;
  resource: string;
  subresource?: string;
  /** One cell for each verb that the resource supports. */
  cells: Partial<Record<MatrixVerb, MatrixCell>>;
}

/** The response of `GET clusters/:cluster/access/matrix`: one page of what the caller may do with each resource. */
export interface AccessMatrix {
  items: MatrixRow[];
  /** The number of rows on all pages together. */
  total: number;
  /** The `cursor` that requests the next page. Absent on the last page. */
  nextCursor?: string;
  /** The API group versions whose discovery failed, so that their rows may be missing. Absent if there are none. */
  undiscovered?: string[];
}

/** An operation on a Kubernetes resource, for which `GET clusters/:cluster/rbac/who-can` lists the allowed subjects. */
export interface ResourceQuestion {
  verb: string;
  apiGroup: string;
  resource: string;
  subresource?: string;
  /** The namespace. If absent, the operation is across the cluster, which no RoleBinding allows. */
  namespace?: string;
  /** The name of one object. If absent, the operation is on any object. */
  name?: string;
}

/**
 * The operation that `GET clusters/:cluster/rbac/who-can` asks about: a verb on a resource, or on a path such as
 * `/metrics`.
 */
export type AccessQuestion = ResourceQuestion | { verb: string; path: string };

/** The kinds of subject that an RBAC binding can name. */
export const SUBJECT_KINDS = ['Group', 'User', 'ServiceAccount'] as const;

/**
 * A binding and its role that allow an operation, in the response of `GET clusters/:cluster/rbac/who-can`. For
 * temporary access, see `TierGrant`.
 */
export interface Grant {
  binding: KindAndName;
  role: KindAndName;
  /** If present, the operation is allowed only on the objects with these names. */
  resourceNames?: string[];
  /** Whether the admission policy limits this patch to a restart or a change of replicas. */
  isRestartOnly?: boolean;
  /** Whether the user may not read the role. If so, the role may not allow the operation after all. */
  isUnread?: boolean;
}

/**
 * The Backstage users and groups behind an RBAC subject, in the responses of the `rbac/who-can` and `rbac/roles`
 * routes.
 */
export interface Members {
  /** The refs of the user or group that the subject represents, or of those that have the subject's tier. */
  entityRefs: string[];
  /** The tier, if the subject is a tier's group. */
  tier?: Tier;
  /** Whether the tier is also the default for users whose groups have none. */
  isDefaultTier?: boolean;
  /** The users in `entityRefs` who hold the tier through temporary access, each with the grant's expiry time. */
  borrowers?: Array<{ entityRef: string; expiresAt: string }>;
}

/** A subject that may perform an operation, as listed by `GET clusters/:cluster/rbac/who-can`. */
export interface Holder {
  subject: KindAndName;
  /** The Backstage users and groups behind the subject. */
  members?: Members;
  /** The bindings and roles that allow the operation. */
  grants: Grant[];
}

/** The maximum number of subjects or roles in a response of the `rbac/who-can` and `rbac/roles` routes. */
export const MAX_RBAC_ITEMS = 2000;

/** The fields that the responses of the `clusters/:cluster/rbac` routes share. */
export interface RbacAnswer<Item> {
  items: Item[];
  /** The kinds that could not be listed in full, such as `ClusterRole`. If there are any, the response is partial. */
  unread: string[];
  /** Whether there were more items than one response holds. */
  isTruncated: boolean;
}

/** The response of `GET clusters/:cluster/rbac/who-can`: the subjects that may perform an operation. */
export interface WhoCan extends RbacAnswer<Holder> {
  /** The operation, as Periscope interpreted the query. */
  question: AccessQuestion;
  warnings: string[];
}

/** A role that is bound to a subject, as listed by `GET clusters/:cluster/rbac/roles`. */
export interface HeldRole {
  role: KindAndName;
  /** Whether the role was found. It is `unread` if roles of its kind could not be listed in full. */
  state: 'found' | 'missing' | 'unread';
  rules: RoleRule[];
  /** The bindings that give the role. If a binding names one of the subject's groups, `through` is that group. */
  bindings: Array<KindAndName & { through?: string }>;
}

/** The response of `GET clusters/:cluster/rbac/roles`: the roles that are bound to a subject. */
export interface SubjectRoles extends RbacAnswer<HeldRole> {
  subject: KindAndName;
  /** The Backstage users and groups behind the subject. */
  members?: Members;
}

/** The response of `GET clusters/:cluster/rbac/review`: the findings of a review of the cluster's RBAC. */
export interface RbacReview extends Omit<
  RbacAnswer<RbacFinding>,
  'isTruncated'
> {
  /**
   * The API group versions whose discovery failed, so that the rule `wrong-api-group` could not check their groups. `*`
   * stands for the list of groups itself. Absent if there are none.
   */
  undiscovered?: string[];
}
