import { Tier } from '../tiers';
import { AuthorizationMode } from './access';
import { ApplyOperation } from './apply';

export const AUDIT_OUTCOMES = [
  'success',
  'failure',
  'denied',
  'pending',
  'unknown',
] as const;

export type AuditOutcome = (typeof AUDIT_OUTCOMES)[number];

/** What the record of an applied document, a Helm release or an action adds. */
export interface ChangeDetails {
  /** Its index in the file. */
  document?: number;
  operation?: ApplyOperation;
  force?: boolean;
  /** Paths only, never values. */
  changedPaths?: string[];
  /** The release's revisions that were read, or the one that a workload was rolled back to. */
  revisions?: number[];
  /** The person's reason for a rollback, or the CronJob that was triggered. */
  note?: string;
  replicas?: number;
  /** The one key of a Secret that was revealed. */
  key?: string;
}

export interface AuditRecord extends ChangeDetails {
  id: string;
  time: string;
  actor: string;
  groups: string[];
  mode: AuthorizationMode;
  tier: Tier | null;
  /** The service that made the call for the person, if one did. */
  via?: string;
  sourceAddress?: string;
  verb: string;
  outcome: AuditOutcome;
  cluster: string;
  apiGroup: string | null;
  resource: string | null;
  subresource: string | null;
  /** Null where the cluster could not be asked, or does not know the resource. */
  kind: string | null;
  namespace: string | null;
  /** The object's name; or the path, for a call to something other than a resource. */
  name: string | null;
  dryRun: boolean;
  requestId: string;
  statusCode?: number;
  reason?: string;
}

/** The query of `GET audit`. */
export interface AuditQuery {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  entityRef?: string;
  requestId?: string;
  from?: string;
  to?: string;
  limit?: number;
  cursor?: string;
}

export interface AuditPage {
  items: AuditRecord[];
  nextCursor?: string;
}
