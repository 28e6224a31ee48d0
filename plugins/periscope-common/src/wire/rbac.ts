import { PeriscopePermission } from '../permissions';
import { RbacFinding } from '../rbac/lint';
import { KindAndName, RoleRule } from '../rbac/objects';
import { Tier } from '../tiers';
import { ActiveGrant, AuthorizationMode } from './access';

/** A group of the user's that `groupTiers` gives a tier. */
export interface TierSource {
  tier: Tier;
  /** Entity refs, from a group that the user is a member of, through its parents, to that one. */
  path: string[];
  /** What names the first group of `path`: `sign-in`, or the id of a module's group resolver. Absent for the catalog. */
  resolver?: string;
}

/** `GET clusters/:cluster/access` */
export interface MyAccess {
  mode: AuthorizationMode;
  tier: Tier | null;
  /** Present while `tier` is a borrowed one. */
  loan?: ActiveGrant;
  /** Who the cluster sees. Absent in `shared` mode. */
  identity?: { user: string; groups: string[] };
  /** Highest first. With none, a tier is the `defaultTier`. */
  sources: TierSource[];
  /** Groups that have a tier here, and that the setting `groupsFrom` leaves out; `both` would count them. Highest first. */
  leftOut?: Array<{ group: string; tier: Tier }>;
  /** What the portal's permission policy does not allow the user. */
  withheld: PeriscopePermission[];
}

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

/** Bounds the reviews behind one answer, on a cluster that must be asked cell by cell. */
export const MATRIX_PAGE_SIZE = 25;

export type MatrixVerb = (typeof MATRIX_VERBS)[number];

export type MatrixCell =
  | { state: 'yes' | 'no' }
  /** Only on the objects with these names. */
  | { state: 'named'; names: string[] }
  /** A patch, which the admission policy holds to a restart or a change of replicas. */
  | { state: 'restart'; names?: string[] }
  /** The cluster would allow it, and the portal's permission policy does not. */
  | { state: 'withheld'; permission: PeriscopePermission };

export interface MatrixRow {
  apiGroup: string;
  resource: string;
  subresource?: string;
  /** One for each verb that the resource has. */
  cells: Partial<Record<MatrixVerb, MatrixCell>>;
}

/** `GET clusters/:cluster/access/matrix` */
export interface AccessMatrix {
  items: MatrixRow[];
  total: number;
  nextCursor?: string;
}

export interface ResourceQuestion {
  verb: string;
  apiGroup: string;
  resource: string;
  subresource?: string;
  /** Absent for "across the cluster", which no RoleBinding grants. */
  namespace?: string;
  name?: string;
}

/** About a resource, or a path such as `/metrics`. */
export type AccessQuestion = ResourceQuestion | { verb: string; path: string };

export const SUBJECT_KINDS = ['Group', 'User', 'ServiceAccount'] as const;

export interface Grant {
  binding: KindAndName;
  role: KindAndName;
  /** It holds only for the objects with these names. */
  resourceNames?: string[];
  /** The admission policy holds this patch to a restart or a change of replicas. */
  isRestartOnly?: boolean;
  /** The user may not read the role, so it may grant nothing. */
  isUnread?: boolean;
}

/** Who a subject is in Backstage. */
export interface Members {
  /** Those of the user, the group, or the groups that have the tier. */
  entityRefs: string[];
  tier?: Tier;
  /** It is also the tier of everybody whose groups have none. */
  isDefaultTier?: boolean;
  /** The users among `entityRefs` who have the tier by a grant, each with when that ends. */
  borrowers?: Array<{ entityRef: string; expiresAt: string }>;
}

export interface Holder {
  subject: KindAndName;
  members?: Members;
  grants: Grant[];
}

/** Of subjects or roles in one answer. */
export const MAX_RBAC_ITEMS = 2000;

export interface RbacAnswer<Item> {
  items: Item[];
  /** Kinds that could not be listed in full, such as `ClusterRole`. With any, the answer is partial. */
  unread: string[];
  isTruncated: boolean;
}

/** `GET clusters/:cluster/rbac/who-can` */
export interface WhoCan extends RbacAnswer<Holder> {
  /** As it was understood. */
  question: AccessQuestion;
  warnings: string[];
}

export interface HeldRole {
  role: KindAndName;
  state: 'found' | 'missing' | 'unread';
  rules: RoleRule[];
  /** `through` is the group that a binding names, if it does not name the subject. */
  bindings: Array<KindAndName & { through?: string }>;
}

/** `GET clusters/:cluster/rbac/roles` */
export interface SubjectRoles extends RbacAnswer<HeldRole> {
  subject: KindAndName;
  members?: Members;
}

/** `GET clusters/:cluster/rbac/review` */
export type RbacReview = Omit<RbacAnswer<RbacFinding>, 'isTruncated'>;
