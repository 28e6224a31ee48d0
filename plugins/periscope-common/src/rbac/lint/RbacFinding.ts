import { Json } from '../../manifests';
import { AuthorizationMode } from '../../wire/access';
import { KindAndName } from '../objects';

/** The severities of RBAC findings, most severe first. */
export const RBAC_SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;

/** How severe an RBAC finding is. */
export type RbacSeverity = (typeof RBAC_SEVERITIES)[number];

/** A risk or a mistake in RBAC, as reported by `GET clusters/:cluster/rbac/review` and `periscope rbac lint`. */
export interface RbacFinding {
  /** The ID of the lint rule, from `RBAC_LINT_RULES`. A rule reports at most one finding for each object. */
  rule: string;
  severity: RbacSeverity;
  /** The object that the finding is about. */
  object: KindAndName;
  /** What is wrong, and why it matters. */
  reason: string;
  /** How to fix it. */
  fix: string;
  /** Where the object is defined, if it was read from a file. */
  source?: { file: string; line: number };
}

/**
 * The objects that `lintRbac` reviews, and what is known about their cluster.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export interface LintInput {
  objects: Json[];
  /** Whether `objects` is complete, so that an object that is not listed does not exist. */
  isWholeCluster: boolean;
  /** The kinds that could not be listed in full, such as `ServiceAccount`. Rules that need a full list are skipped. */
  unread?: string[];
  /** The API groups that serve each resource, from discovery. Kubernetes' built-in resources are known without it. */
  served?: Record<string, string[]>;
  /** Whether to review Kubernetes' built-in roles and bindings too. */
  includeBootstrap?: boolean;
  /** The cluster's `authorization` settings. */
  portal?: {
    mode: AuthorizationMode;
    groupPrefix: string;
    includeGroups: boolean;
    /** The refs from `catalogRefsInBindings` that exist in the catalog. */
    catalog?: { groups: string[]; users: string[] };
  };
  /** Returns the file and line that define an object. */
  sourceOf?(object: Json): RbacFinding['source'];
}
