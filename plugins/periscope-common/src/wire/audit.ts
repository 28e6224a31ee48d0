import { Tier } from '../tiers';
import { AuthorizationMode } from './access';
import { ApplyOperation } from './apply';
import { GrantDetails } from './elevation';
import { ShellDetails } from './shell';

export const AUDIT_OUTCOMES = [
  'success',
  'failure',
  'denied',
  'pending',
  'unknown',
] as const;

export type AuditOutcome = (typeof AUDIT_OUTCOMES)[number];

export const AUDIT_FORMATS = ['csv', 'ndjson'] as const;

export type AuditFormat = (typeof AUDIT_FORMATS)[number];

/** What the record of an applied document, a Helm release, an action or an export adds. */
export interface ChangeDetails extends ShellDetails, GrantDetails {
  /** Its index in the file. */
  document?: number;
  operation?: ApplyOperation;
  force?: boolean;
  /** Paths only, never values. */
  changedPaths?: string[];
  /** The release's revisions that were read, or the one that a workload was rolled back to. */
  revisions?: number[];
  /** The user's reason for a rollback, a lock or a step of a grant, or the CronJob that was triggered. */
  note?: string;
  replicas?: number;
  /** The one key of a Secret that was revealed. */
  key?: string;
  /** For an export: its format, its filters as a query string, and how many records it gave. */
  format?: AuditFormat;
  filters?: string;
  exported?: number;
  /** The answer may have carried a Secret's or a Helm release's values, so `verb=reveal` finds this record too. */
  reveals?: boolean;
  /** How many refused calls this record stands for, once a user has passed the rate at which each gets its own. */
  count?: number;
  /** When the action happened, if the history could not store its record until later. */
  happenedAt?: string;
  /** The id of the lock that was set or lifted. */
  lock?: string;
  /** The id of the shell or port-forward that was ended, and whose it was. */
  session?: string;
  sessionOf?: string;
}

export interface AuditRecord extends ChangeDetails {
  id: string;
  time: string;
  actor: string;
  groups: string[];
  mode: AuthorizationMode;
  tier: Tier | null;
  /** The service that made the call for the user, if one did. */
  via?: string;
  sourceAddress?: string;
  /** The service that the client said the call was about. */
  entityRef?: string;
  verb: string;
  outcome: AuditOutcome;
  /** Empty for what concerns no one cluster, such as an export. */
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

/** What a page, a histogram and an export can be narrowed by. */
export interface AuditFilters {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  entityRef?: string;
  requestId?: string;
  grant?: string;
  from?: string;
  to?: string;
}

/** The query of `GET audit`. */
export interface AuditQuery extends AuditFilters {
  limit?: number;
  cursor?: string;
  /** Gives the records of one apply as one item. */
  group?: 'apply';
}

export type OutcomeCounts = Partial<Record<AuditOutcome, number>>;

/** The records of one apply that match the filters. The same filters and its `requestId` list them. */
export interface ApplySummary {
  documents: number;
  /** Each document counts once, by its last record. */
  outcomes: OutcomeCounts;
  /** Whether every record is a dry run's. */
  dryRun: boolean;
}

export interface AuditPage {
  /** With `group=apply`, an item that has `apply` is the newest of several records. */
  items: Array<AuditRecord & { apply?: ApplySummary }>;
  nextCursor?: string;
  /** Why other users' records that the reader may see could be missing, in a sentence for each cluster. */
  warnings?: string[];
}

/** `GET audit/histogram` */
export interface AuditHistogram {
  bucketMs: number;
  /** Oldest first, empty ones included, and at most 61. None if no record matches. */
  buckets: Array<{ start: string; counts: OutcomeCounts }>;
  total: number;
  /** More records match than were counted. The buckets then cover the newest. */
  truncated: boolean;
}

export type ChainFault =
  | 'edited'
  | 'removed'
  | 'cut-off'
  | 'unknown-key'
  | 'hidden'
  | 'expired-broken';

/** `POST audit/verify`. Its JSON body may name a `head` from the logs, which must still be in the chain. */
export interface AuditVerification {
  intact: boolean;
  /** Records, up to the first fault. */
  checked: number;
  firstBroken?: {
    /** The entry's place in the chain. */
    seq: number;
    /** The id of its record, if it still has one. */
    id?: string;
    fault: ChainFault;
    message: string;
  };
  /** The last entry, as `<seq>:<hash>`. */
  head: string;
  time: string;
}

/** `GET audit/status` */
export interface AuditStatus {
  /** Whether `audit.key` is set. Without it, whoever can write to the database can also compute the chain again. */
  keyed: boolean;
  /** Null if records are kept for ever. */
  retentionDays: number | null;
  /** Audit admins may. */
  mayVerify: boolean;
  /** Asked for, or scheduled. Others than audit admins get only `intact` and `time`. */
  lastVerification?: Pick<AuditVerification, 'intact' | 'time'> &
    Partial<AuditVerification>;
}
