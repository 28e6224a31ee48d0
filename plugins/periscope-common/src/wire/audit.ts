import { Tier } from '../tiers';
import { AuthorizationMode } from './access';
import { ApplyOperation } from './apply';
import { WriteDetails } from './changes';
import { GrantDetails } from './elevation';
import { ShellDetails } from './shell';

/** The values of an audit record's `outcome`. */
export const AUDIT_OUTCOMES = [
  'success',
  'failure',
  'denied',
  'pending',
  'unknown',
] as const;

/**
 * The result of an audited request. `pending` means that there is no response yet, and `unknown` means that a write may
 * or may not have happened.
 */
export type AuditOutcome = (typeof AUDIT_OUTCOMES)[number];

/** The formats that `GET audit/export` can produce. */
export const AUDIT_FORMATS = ['csv', 'ndjson'] as const;

/** A format of `GET audit/export`. */
export type AuditFormat = (typeof AUDIT_FORMATS)[number];

/** The fields of an audit record that only some operations set, such as an apply, a workload action or an export. */
export interface ChangeDetails
  extends ShellDetails, GrantDetails, WriteDetails {
  /** For an apply: the document's index in the file. */
  document?: number;
  /** For an apply: what the document does to its object. */
  operation?: ApplyOperation;
  /** For an apply: whether the document was forced. */
  force?: boolean;
  /** For an apply: the paths of the fields that its dry run changed. */
  changedPaths?: string[];
  /** The revisions of a Helm release that were read, or the revision that a workload was rolled back to. */
  revisions?: number[];
  /** The user's reason, or that of the grant that they acted under. A trigger with neither names its CronJob here. */
  note?: string;
  /** For a trigger: the CronJob. */
  cronJob?: string;
  /** For `deletecollection` and a log read: the label selector. */
  selector?: string;
  /** For `deletecollection`: the field selector. */
  fieldSelector?: string;
  /** For a log read: up to 100 of the pods that it covered when it began. */
  pods?: string[];
  /** For a log read: how many pods it covered when it began. */
  podCount?: number;
  /** For a call to the proxy of a pod, a Service or a node: the HTTP method. */
  method?: string;
  /** For the same: the request's path, without its query. */
  path?: string;
  /** For a scale: the requested number of replicas. */
  replicas?: number;
  /** The key of a Secret that was revealed. */
  key?: string;
  /** For an export: the requested format. */
  format?: AuditFormat;
  /** For an export: its filters, as a query string. */
  filters?: string;
  /** For an export: the number of records exported. */
  exported?: number;
  /**
   * Whether the response may have contained the values of a Secret or a Helm release. The filter `verb=reveal` finds
   * such a record too.
   */
  reveals?: boolean;
  /**
   * How many denied or rejected requests this record summarizes. Set once a user exceeds the rate at which each request
   * gets its own record.
   */
  count?: number;
  /** When the operation happened, if its record could only be stored later. */
  happenedAt?: string;
  /** The id of the lock that was set or lifted. */
  lock?: string;
  /** The ID of the shell or port-forward that was ended. */
  session?: string;
  /** The user whose shell or port-forward was ended. */
  sessionOf?: string;
}

/** One audited request and its outcome, as returned by `GET audit` and `GET audit/export`. */
export interface AuditRecord extends ChangeDetails {
  id: string;
  /** When the request was recorded, which is before it was sent to the cluster. */
  time: string;
  /** The entity ref of the user who made the request. */
  actor: string;
  /** The user's groups at the time of the request. */
  groups: string[];
  mode: AuthorizationMode;
  /** The user's tier at the time of the request, or null if they had none. */
  tier: Tier | null;
  /** The backend service that made the request on the user's behalf, if any. */
  via?: string;
  /** The client's IP address. */
  sourceAddress?: string;
  /** The service that the client named in the request. */
  entityRef?: string;
  /** The operation: a Kubernetes verb such as `patch`, or one of Periscope's, such as `restart` or `reveal`. */
  verb: string;
  outcome: AuditOutcome;
  /** The cluster's name. Empty for an operation that concerns no single cluster, such as an export. */
  cluster: string;
  apiGroup: string | null;
  resource: string | null;
  subresource: string | null;
  /** The object's kind. Null if the cluster could not be queried, or does not know the resource. */
  kind: string | null;
  namespace: string | null;
  /** The object's name, or the path of a non-resource request. */
  name: string | null;
  dryRun: boolean;
  /** The request's ID, which is also the `auditID` in the API server's audit log. */
  requestId: string;
  /** The HTTP status of the response. */
  statusCode?: number;
  /** The type of error, with the missing permission or the invalid fields. */
  reason?: string;
}

/** The filters that `GET audit`, `GET audit/histogram` and `GET audit/export` accept as query parameters. */
export interface AuditFilters {
  /** Keeps the records of this user. */
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  /** Keeps the records of objects with this name. */
  name?: string;
  /** Keeps the records that belong to this service. */
  entityRef?: string;
  requestId?: string;
  /** Keeps the records of the grant with this ID, and of the requests made under it. */
  grant?: string;
  /** Leaves out reads and dry runs. */
  changesOnly?: boolean;
  /** The start of the time range. */
  from?: string;
  /** The end of the time range. */
  to?: string;
}

/** The query of `GET audit`: filters and paging. */
export interface AuditQuery extends AuditFilters {
  /** The maximum number of items in the page. */
  limit?: number;
  /** The `nextCursor` of the previous page. */
  cursor?: string;
  /** Returns all records of one apply as a single item. */
  group?: 'apply';
}

/** A count for each audit outcome that occurred. */
export type OutcomeCounts = Partial<Record<AuditOutcome, number>>;

/**
 * A summary of one apply's matching records, in the response of `GET audit?group=apply`. To list the records, repeat
 * the query with the apply's `requestId`.
 */
export interface ApplySummary {
  /** The number of documents that have a matching record. */
  documents: number;
  /** The documents' outcomes. Each document counts once, by its last record. */
  outcomes: OutcomeCounts;
  /** Whether all of the records are dry runs. */
  dryRun: boolean;
}

/** The response of `GET audit`: one page of audit records. */
export interface AuditPage {
  /** The records. With `group=apply`, an item that has `apply` is the newest of several records. */
  items: Array<AuditRecord & { apply?: ApplySummary }>;
  /** The `cursor` that requests the next page. Absent on the last page. */
  nextCursor?: string;
  /** One sentence for each cluster on which other users' records may be missing, with the reason. */
  warnings?: string[];
}

/** The response of `GET audit/histogram`: the number of matching records over time. */
export interface AuditHistogram {
  /** The length of each bucket, in milliseconds. */
  bucketMs: number;
  /** Up to 61 buckets, oldest first, including empty ones. The list is empty if no record matches. */
  buckets: Array<{ start: string; counts: OutcomeCounts }>;
  /** The number of records counted. */
  total: number;
  /** Whether more records match than were counted. If so, the buckets cover the newest records. */
  truncated: boolean;
}

/**
 * Why the audit history failed verification. An entry was changed, moved or inserted (`edited`), earlier entries were
 * deleted (`removed`), the history ends before its head (`cut-off`), an entry was hashed without a known key
 * (`unknown-key`), a record is missing from the search index (`hidden`), or retention deleted a part that had failed
 * verification (`expired-broken`).
 */
export type ChainFault =
  | 'edited'
  | 'removed'
  | 'cut-off'
  | 'unknown-key'
  | 'hidden'
  | 'expired-broken';

/**
 * The response of `POST audit/verify`: the result of checking the audit history's hash chain. The request body may name
 * a `head` from the backend's log, which must still be in the chain.
 */
export interface AuditVerification {
  /** Whether the chain has no fault. */
  intact: boolean;
  /** The number of records checked, up to the first fault. */
  checked: number;
  /** The first entry that failed verification. */
  firstBroken?: {
    /** The entry's sequence number in the chain. */
    seq: number;
    /** The ID of the entry's record, if it still has one. */
    id?: string;
    fault: ChainFault;
    message: string;
  };
  /** The chain's last entry, as `<seq>:<hash>`. */
  head: string;
  /** When the verification ran. */
  time: string;
}

/** The response of `GET audit/status`: how the audit history is protected, and how long it is kept. */
export interface AuditStatus {
  /** Whether `audit.key` is set. Without it, anyone who can write to the database can also recompute the chain. */
  keyed: boolean;
  /** How many days records are kept. Null if they are kept forever. */
  retentionDays: number | null;
  /** Whether the user may call `POST audit/verify`, which requires an audit admin. */
  mayVerify: boolean;
  /** The latest verification, whether requested or scheduled. Only audit admins get more than `intact` and `time`. */
  lastVerification?: Pick<AuditVerification, 'intact' | 'time'> &
    Partial<AuditVerification>;
}
