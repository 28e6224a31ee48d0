/** The request header that gives a reason for the audit record, percent-encoded as UTF-8. */
export const REASON_HEADER = 'X-Periscope-Reason';

/** The most characters that a reason may have. */
export const MAX_REASON_LENGTH = 500;

/**
 * One changed field. It has no `from` if the field was added, no `to` if it was removed, and neither if its values are
 * not kept.
 */
export interface Change {
  /** Such as `spec.template.spec.containers[0].image`, or `data["app.conf"]`. */
  path: string;
  from?: unknown;
  to?: unknown;
  /** The name of the environment variable that the path leads into. */
  variable?: string;
}

/** What a write did to its object, taken from what the API server stored. */
export interface WriteDetails {
  /** Up to 100 changed fields. The setting `audit.values` decides which of them have values. */
  changes?: Change[];
  /** How many more fields changed than `changes` holds. */
  changesOmitted?: number;
  /** Why a write has no `changes`: the object could not be read, or was too large to compare. */
  changesUnknown?: 'unread' | 'too-large';
  /**
   * Whether another write reached the object between Periscope's read and this write. If so, `from` may be outdated,
   * and `changes` may include some of the other write's.
   */
  concurrentWrite?: boolean;
  /** Up to 20 paths that the other write is known to have changed. They are not in `changes`. */
  concurrentPaths?: string[];
  resourceVersionBefore?: string;
  resourceVersionAfter?: string;
  /** For a Deployment: its rollout revision before the write. */
  revisionBefore?: number;
  /** The field manager under which the API server stored the write. */
  manager?: string;
  /** When the API server stored the write, by its own clock. */
  storedAt?: string;
  /** For a role binding: its role, such as `ClusterRole/admin`. */
  role?: string;
  /** For a role binding: up to 100 subjects, such as `User/ana` or `ServiceAccount/shop/deployer`. */
  subjects?: string[];
  /** For `deletecollection`: up to 100 of the deleted objects' names. */
  deleted?: string[];
  /** For `deletecollection`: how many objects were deleted. */
  deletedCount?: number;
}
