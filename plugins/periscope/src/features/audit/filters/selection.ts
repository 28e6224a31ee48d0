import {
  AUDIT_OUTCOMES,
  AuditFilters,
} from '@periscope/plugin-periscope-common';
import { parseTime } from '../../../components/parseTime';
import { RANGES } from '../../../components/timeRanges';

const KEYS = [
  'actor',
  'verb',
  'outcome',
  'cluster',
  'namespace',
  'name',
  'requestId',
  'grant',
  'entityRef',
  'changesOnly',
  'range',
  'from',
  'to',
] as const;

/** The filters as the URL has them: unchecked. */
export type Selection = Partial<Record<(typeof KEYS)[number], string>>;

export function selectionOf(query: URLSearchParams): Selection {
  return Object.fromEntries(
    KEYS.map(key => [key, query.get(key)]).filter(([, value]) => value),
  );
}

/** What is wrong with a value that its field cannot show. The backend judges the free text. */
export function filterErrorOf({
  outcome,
  range,
  from,
  to,
}: Selection): string | undefined {
  if (outcome && !AUDIT_OUTCOMES.some(known => known === outcome)) {
    return `"${outcome}" is not an outcome. Choose one of ${AUDIT_OUTCOMES.join(', ')}.`;
  }
  if (range && !RANGES.some(({ id }) => id === range)) {
    return `"${range}" is not a time range. Choose one from the list.`;
  }
  if (range && (from || to)) {
    return 'The address has both a preset time range and times of its own. Choose the time range again.';
  }
  const badTime = [from, to].find(
    time => time && Number.isNaN(parseTime(time)),
  );
  if (badTime) {
    return `"${badTime}" is not a time such as 2026-03-05T10:00:00Z. Choose the time range again.`;
  }
  return parseTime(from) > parseTime(to)
    ? 'The time range ends before it begins. Change From or To.'
    : undefined;
}

/** What to ask the backend now, for a selection that has no error. */
export function filtersOf({
  range,
  outcome,
  changesOnly,
  ...rest
}: Selection): AuditFilters {
  const preset = RANGES.find(({ id }) => id === range);
  return {
    ...rest,
    outcome: AUDIT_OUTCOMES.find(known => known === outcome),
    ...(changesOnly === 'true' && { changesOnly: true }),
    ...(preset && { from: new Date(Date.now() - preset.ms).toISOString() }),
  };
}
