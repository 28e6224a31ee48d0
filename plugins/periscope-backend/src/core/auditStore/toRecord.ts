import { AuditOutcome, AuditRecord } from '@periscope/plugin-periscope-common';
import { IntentColumns, OutcomeColumns } from './auditEntries';

/** An intent, with what its outcome says. */
export interface RecordRow extends IntentColumns {
  seq: number | string;
  final_name: string | null;
  final_outcome: AuditOutcome;
  final_status_code: number | null;
  final_reason: string | null;
  final_details: string | null;
}

export function toRecord(row: Omit<RecordRow, 'seq'>): AuditRecord {
  return {
    ...parseOr(row.details, {}),
    ...parseOr(row.final_details, {}),
    id: row.record_id,
    time: new Date(Number(row.time_ms)).toISOString(),
    actor: row.actor,
    groups: parseOr(row.actor_groups, []),
    mode: row.mode ?? 'tier',
    tier: row.tier,
    via: row.via ?? undefined,
    sourceAddress: row.source_address ?? undefined,
    entityRef: row.entity_hint ?? undefined,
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
  };
}

/** A record as it stood when its intent was stored, or when its outcome was. */
export function recordAsOf(
  intent: IntentColumns,
  outcome?: OutcomeColumns,
): AuditRecord {
  return toRecord({
    ...intent,
    final_name: outcome?.name ?? intent.name,
    final_outcome: outcome?.outcome ?? 'pending',
    final_status_code: outcome?.status_code ?? null,
    final_reason: outcome?.reason ?? null,
    final_details: outcome?.details ?? null,
  });
}

/** Verification reports an entry that was tampered with. Such an entry must not make the other records unreadable. */
function parseOr<T>(json: string | null, fallback: T): T {
  try {
    return JSON.parse(json ?? 'null') ?? fallback;
  } catch {
    return fallback;
  }
}
