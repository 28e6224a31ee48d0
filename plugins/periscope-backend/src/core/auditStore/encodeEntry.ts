import { ChangeDetails } from '@periscope/plugin-periscope-common';
import { Intent, Outcome } from './Attempt';
import { encodeLabels, IntentColumns, OutcomeColumns } from './auditEntries';

const MAX_TEXT_LENGTH = 512;
/** A hundred paths, and one more item with the count of the rest. */
const MAX_CHANGED_PATHS = 101;

export function intentColumns(id: string, intent: Intent): IntentColumns {
  return {
    record_id: id,
    time_ms: Date.now(),
    request_id: intent.requestId,
    actor: printable(intent.actor),
    actor_groups: JSON.stringify(intent.groups),
    mode: intent.mode,
    tier: intent.tier,
    via: text(intent.via),
    source_address: text(intent.sourceAddress),
    entity_hint: text(intent.entityHint),
    cluster: printable(intent.cluster),
    verb: intent.verb,
    api_group: text(intent.apiGroup),
    resource: text(intent.resource),
    subresource: text(intent.subresource),
    kind: text(intent.kind),
    namespace: text(intent.namespace),
    name: text(intent.name),
    labels: encodeLabels(intent.labels),
    dry_run: intent.dryRun,
    // The grant comes first, because its index matches on the start of the text.
    details: encodeDetails(
      intent.grant
        ? { grant: intent.grant, ...intent.details }
        : intent.details,
    ),
  };
}

export function outcomeColumns(id: string, outcome: Outcome): OutcomeColumns {
  return {
    record_id: id,
    time_ms: Date.now(),
    outcome: outcome.outcome,
    status_code: outcome.statusCode ?? null,
    reason: text(outcome.reason),
    name: text(outcome.name),
    labels: encodeLabels(outcome.labels),
    namespace: text(outcome.namespace),
    labels_before: encodeLabels(outcome.labelsBefore),
    details: encodeDetails(outcome.details),
  };
}

function encodeDetails(details: ChangeDetails | undefined): string | null {
  if (!details) {
    return null;
  }
  const changedPaths = details.changedPaths
    ?.slice(0, MAX_CHANGED_PATHS)
    .map(text);
  const [selector, fieldSelector, path] = [
    details.selector,
    details.fieldSelector,
    details.path,
  ].map(value => text(value) ?? undefined);
  const json = JSON.stringify({
    ...details,
    changedPaths,
    selector,
    fieldSelector,
    path,
  });
  return json === '{}' ? null : json;
}

/** Truncates a value and removes control characters: PostgreSQL rejects NUL, and the rest could forge lines in a report. */
function printable(value: string): string {
  return value.slice(0, MAX_TEXT_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD');
}

function text(value: string | undefined): string | null {
  return value === undefined ? null : printable(value);
}
