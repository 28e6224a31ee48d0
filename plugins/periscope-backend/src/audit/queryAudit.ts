import {
  AuditOutcome,
  AuditPage,
  AuditRecord,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { AuditReach } from '../identity/AccessPolicy';
import { AUDIT_TABLE, IntentColumns, PENDING_FOR_MS } from './auditEntries';
import { AuditedService, whereTouches } from './whereTouches';

export interface AuditFilter {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  requestId?: string;
  service?: AuditedService;
  /** Milliseconds since 1970, both included. */
  from?: number;
  to?: number;
  limit: number;
  cursor?: string;
}

export interface AuditReader {
  actor: string;
  reach: AuditReach;
}

interface RecordRow extends IntentColumns {
  seq: number | string;
  final_name: string | null;
  final_outcome: AuditOutcome;
  final_status_code: number | null;
  final_reason: string | null;
  final_details: string | null;
}

const NAME = 'coalesce(outcome.name, intent.name)';
const OUTCOME = `coalesce(outcome.outcome, case when intent.time_ms > ? then 'pending' else 'unknown' end)`;

/** One page of the records that the reader may see, newest first. */
export async function queryAudit(
  knex: Knex,
  reader: AuditReader,
  filter: AuditFilter,
): Promise<AuditPage> {
  const pendingSince = Date.now() - PENDING_FOR_MS;
  const query = knex({ intent: AUDIT_TABLE })
    .leftJoin({ outcome: AUDIT_TABLE }, join =>
      join
        .on('outcome.record_id', 'intent.record_id')
        .andOnVal('outcome.phase', 'outcome'),
    )
    .select<RecordRow[]>(
      'intent.*',
      'outcome.status_code as final_status_code',
      'outcome.reason as final_reason',
      'outcome.details as final_details',
      knex.raw(`${NAME} as final_name`),
      knex.raw(`${OUTCOME} as final_outcome`, [pendingSince]),
    )
    .where('intent.phase', 'intent')
    .where(visible => whereVisible(visible, reader))
    .orderBy('intent.seq', 'desc')
    .limit(filter.limit + 1);

  const conditions: Array<[string | number | undefined, string]> = [
    [filter.actor, 'intent.actor = ?'],
    [filter.verb, 'intent.verb = ?'],
    [filter.cluster, 'intent.cluster = ?'],
    [filter.namespace, 'intent.namespace = ?'],
    [filter.name, `${NAME} = ?`],
    [filter.requestId, 'intent.request_id = ?'],
    [filter.from, 'intent.time_ms >= ?'],
    [filter.to, 'intent.time_ms <= ?'],
    [filter.cursor, 'intent.seq < ?'],
  ];
  for (const [value, condition] of conditions) {
    if (value !== undefined) {
      query.whereRaw(condition, [value]);
    }
  }
  if (filter.outcome) {
    query.whereRaw(`${OUTCOME} = ?`, [pendingSince, filter.outcome]);
  }
  if (filter.service) {
    whereTouches(query, filter.service);
  }

  const rows = await query;
  const page = rows.slice(0, filter.limit);
  return {
    items: page.map(toRecord),
    nextCursor:
      rows.length > page.length ? String(page.at(-1)?.seq) : undefined,
  };
}

function whereVisible(
  query: Knex.QueryBuilder,
  { actor, reach }: AuditReader,
): void {
  query.where('intent.actor', actor);
  if ('except' in reach) {
    query.orWhereNotIn('intent.cluster', reach.except);
  } else if (reach.only.length > 0) {
    query.orWhereIn('intent.cluster', reach.only);
  }
}

function toRecord(row: RecordRow): AuditRecord {
  return {
    id: row.record_id,
    time: new Date(Number(row.time_ms)).toISOString(),
    actor: row.actor,
    groups: JSON.parse(row.actor_groups),
    mode: row.mode ?? 'tier',
    tier: row.tier,
    via: row.via ?? undefined,
    sourceAddress: row.source_address ?? undefined,
    verb: row.verb,
    outcome: row.final_outcome,
    cluster: row.cluster,
    apiGroup: row.api_group,
    resource: row.resource,
    subresource: row.subresource,
    kind: row.kind,
    namespace: row.namespace,
    name: row.final_name,
    dryRun: Boolean(row.dry_run),
    requestId: row.request_id,
    statusCode: row.final_status_code ?? undefined,
    reason: row.final_reason ?? undefined,
    ...JSON.parse(row.details ?? '{}'),
    ...JSON.parse(row.final_details ?? '{}'),
  };
}
