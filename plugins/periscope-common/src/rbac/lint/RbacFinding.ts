import { Json } from '../../manifests';
import { AuthorizationMode } from '../../wire/access';
import { KindAndName } from '../objects';

/** The worst first. */
export const RBAC_SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;

export type RbacSeverity = (typeof RBAC_SEVERITIES)[number];

export interface RbacFinding {
  /** One of `RBAC_LINT_RULES`. It has at most one finding for an object. */
  rule: string;
  severity: RbacSeverity;
  object: KindAndName;
  reason: string;
  fix: string;
  source?: { file: string; line: number };
}

export interface LintInput {
  objects: Json[];
  /** Whether what is not among the objects does not exist. */
  isWholeCluster: boolean;
  /** Kinds that could not be listed in full, such as `ServiceAccount`. The rules that need all of one stay quiet. */
  unread?: string[];
  /** The API groups that serve each resource, from discovery. Kubernetes' own are known without it. */
  served?: Record<string, string[]>;
  includeBootstrap?: boolean;
  /** The cluster's `authorization` settings. */
  portal?: {
    mode: AuthorizationMode;
    groupPrefix: string;
    includeGroups: boolean;
    /** Those of the refs from `catalogRefsInBindings` that the catalog has. */
    catalog?: { groups: string[]; users: string[] };
  };
  sourceOf?(object: Json): RbacFinding['source'];
}
