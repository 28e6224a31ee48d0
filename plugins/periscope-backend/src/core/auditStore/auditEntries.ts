import {
  AuditOutcome,
  AuthorizationMode,
  isLabelKey,
  isLabelValue,
  Tier,
} from '@periscope/plugin-periscope-common';

export const AUDIT_TABLE = 'audit_entries';
export const CHAIN_TABLE = 'audit_chain';
export const TERMS_TABLE = 'audit_terms';

/** An intent with no outcome is `pending` for this long, which outlasts any call, and `unknown` after that. */
export const PENDING_FOR_MS = 90_000;

const MAX_LABELS = 100;

export type Labels = Record<string, string>;

export interface IntentColumns {
  record_id: string;
  /** PostgreSQL's driver gives 64-bit integers as strings. */
  time_ms: number | string;
  request_id: string;
  actor: string;
  actor_groups: string;
  mode: AuthorizationMode | null;
  tier: Tier | null;
  via: string | null;
  source_address: string | null;
  entity_hint: string | null;
  cluster: string;
  verb: string;
  api_group: string | null;
  resource: string | null;
  subresource: string | null;
  kind: string | null;
  namespace: string | null;
  name: string | null;
  labels: string | null;
  /** SQLite has no booleans. */
  dry_run: boolean | number;
  details: string | null;
}

export interface OutcomeColumns {
  record_id: string;
  time_ms: number | string;
  outcome: Exclude<AuditOutcome, 'pending'>;
  status_code: number | null;
  reason: string | null;
  name: string | null;
  labels: string | null;
  labels_before: string | null;
  namespace: string | null;
  details: string | null;
}

/** Retention's own entry, whose `details` are an `Expiry`. */
export interface ExpiryColumns {
  record_id: string;
  time_ms: number | string;
  details: string;
}

export type Entry =
  | ({ phase: 'intent' } & IntentColumns)
  | ({ phase: 'outcome' } & OutcomeColumns)
  | ({ phase: 'expiry' } & ExpiryColumns);

export type StoredEntry = Entry & { seq: number | string; hash: string | null };

/** Every column but `seq` and `hash`, which the chain fills. */
export const ENTRY_COLUMNS = [
  'record_id',
  'phase',
  'time_ms',
  'name',
  'labels',
  'details',
  'request_id',
  'actor',
  'actor_groups',
  'mode',
  'tier',
  'via',
  'source_address',
  'entity_hint',
  'cluster',
  'verb',
  'api_group',
  'resource',
  'subresource',
  'kind',
  'namespace',
  'dry_run',
  'outcome',
  'status_code',
  'reason',
  'labels_before',
] as const;

export type ColumnValues = Partial<
  Record<(typeof ENTRY_COLUMNS)[number], string | number | boolean | null>
>;

/**
 * Labels as `,key=value,key=value,`, which both databases can search without JSON functions. Neither separator can
 * occur in a valid label, and invalid labels (from a request that the server will reject) are left out.
 */
export function encodeLabels(
  labels: Labels | Labels[] | undefined,
): string | null {
  if (!labels) {
    return null;
  }
  const pairs = [labels]
    .flat()
    .flatMap(ofOneObject => Object.entries(ofOneObject))
    .filter(([key, value]) => isLabelKey(key) && isLabelValue(value))
    .map(([key, value]) => `${key}=${value},`);
  return `,${[...new Set(pairs)].slice(0, MAX_LABELS).sort().join('')}`;
}
