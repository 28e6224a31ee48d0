import { AuditFormat, AuditRecord } from '@periscope/plugin-periscope-common';

interface Format {
  contentType: string;
  head: string;
  line(record: AuditRecord): string;
}

/** Written as keys, so that the compiler reports a missing field. */
const CSV_COLUMNS = Object.keys({
  time: 0,
  actor: 0,
  verb: 0,
  outcome: 0,
  cluster: 0,
  namespace: 0,
  kind: 0,
  name: 0,
  dryRun: 0,
  reason: 0,
  statusCode: 0,
  apiGroup: 0,
  resource: 0,
  subresource: 0,
  entityRef: 0,
  groups: 0,
  mode: 0,
  tier: 0,
  via: 0,
  sourceAddress: 0,
  requestId: 0,
  id: 0,
  document: 0,
  operation: 0,
  force: 0,
  changedPaths: 0,
  revisions: 0,
  note: 0,
  replicas: 0,
  key: 0,
  format: 0,
  filters: 0,
  exported: 0,
  container: 0,
  program: 0,
  tty: 0,
  recording: 0,
  ended: 0,
  exitCode: 0,
  durationMs: 0,
  recordingHash: 0,
  recordingCut: 0,
  grant: 0,
  borrowedTier: 0,
  borrowedSeconds: 0,
  expiresAt: 0,
  reveals: 0,
  count: 0,
  happenedAt: 0,
  lock: 0,
  session: 0,
  sessionOf: 0,
  changes: 0,
  changesOmitted: 0,
  changesUnknown: 0,
  concurrentWrite: 0,
  concurrentPaths: 0,
  resourceVersionBefore: 0,
  resourceVersionAfter: 0,
  revisionBefore: 0,
  manager: 0,
  storedAt: 0,
  role: 0,
  subjects: 0,
  selector: 0,
  fieldSelector: 0,
  deleted: 0,
  deletedCount: 0,
  pods: 0,
  podCount: 0,
  method: 0,
  path: 0,
  cronJob: 0,
} satisfies Record<keyof AuditRecord, 0>) as Array<keyof AuditRecord>;

/** What a spreadsheet would take for a formula, in ASCII or full width, after any blanks. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/u;
/** Where a list is separated by semicolons, a spreadsheet also begins a cell after each of these, quoted or not. */
const FORMULA_IN_LATER_CELL = /([;\t\r\n])(?=["\s]*[=+\-@＝＋－＠])/gu;
/** What a spreadsheet would turn into a number or a date: 007, 1e5, 3-4. */
const NUMBER_LIKE = /^[\d.]+(e\d+)?$|^\d+([-/:]\d+)+$/i;

export const EXPORT_FORMATS: Record<AuditFormat, Format> = {
  ndjson: {
    contentType: 'application/x-ndjson; charset=utf-8',
    head: '',
    line: record => `${JSON.stringify(record)}\n`,
  },
  csv: {
    contentType: 'text/csv; charset=utf-8',
    // Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    head: `\uFEFF${CSV_COLUMNS.join(',')}\r\n`,
    line: record =>
      `${CSV_COLUMNS.map(column => csvCell(record[column], column)).join(',')}\r\n`,
  },
};

function csvCell(
  value: AuditRecord[keyof AuditRecord],
  column: keyof AuditRecord,
): string {
  if (typeof value !== 'string' && !Array.isArray(value)) {
    return String(value ?? '');
  }
  const text =
    column === 'changes' ? JSON.stringify(value) : [value].flat().join(' ');
  const isMisread =
    FORMULA.test(text) ||
    (NUMBER_LIKE.test(text) &&
      ![
        'sourceAddress',
        'revisions',
        'resourceVersionBefore',
        'resourceVersionAfter',
      ].includes(column));
  const safe = (isMisread ? `'${text}` : text).replace(
    FORMULA_IN_LATER_CELL,
    "$1'",
  );
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
