import {
  DatabaseService,
  LoggerService,
  resolvePackagePath,
} from '@backstage/backend-plugin-api';
import {
  AuditOutcome,
  AuthorizationMode,
  isLabelKey,
  isLabelValue,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';

export const AUDIT_TABLE = 'audit_entries';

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

export async function openAuditDatabase(
  database: DatabaseService,
  logger: LoggerService,
): Promise<Knex> {
  const knex = await database.getClient();
  if (knex.client.config.connection?.filename === ':memory:') {
    logger.warn(
      "Periscope's database is in memory, so the audit history is lost at each restart. " +
        'Set backend.database to PostgreSQL, or to SQLite with a directory.',
    );
  }
  if (knex.client.dialect === 'sqlite3') {
    // One flush to disk a commit instead of several. FULL, since in this mode the default would skip that one too.
    await knex.raw('pragma journal_mode = WAL');
    await knex.raw('pragma synchronous = FULL');
  }
  if (!database.migrations?.skip) {
    await knex.migrate.latest({
      directory: resolvePackagePath(
        '@periscope/plugin-periscope-backend',
        'migrations',
      ),
    });
  }
  return knex;
}

/**
 * Labels as `,key=value,key=value,`, which both databases can search without JSON functions. Neither separator can
 * occur in a valid label, and invalid ones (from a request that the server will refuse) are left out.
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
