import { DocumentReport, isReady } from '@periscope/plugin-periscope-common';
import { Run, RunState } from './useApplyRun';
import { Preview } from './usePreview';

/** Before a run, a document is `parsed`, and then `allowed` once the cluster has said so. */
export type RowState = RunState | 'parsed' | 'allowed';

export interface Row extends Omit<DocumentReport, 'state'> {
  index: number;
  state: RowState;
}

/** One row a document, from the best that is known: a run's report, its progress, the access check, or the text. */
export function toRows(
  { manifest, access }: Preview,
  run: Run | undefined,
  defaultNamespace: string,
): Row[] {
  if (run?.report) {
    return run.report.documents.map((document, index) => ({
      ...document,
      index,
    }));
  }
  return manifest.documents.map(
    ({ object, error, isDeletion, ...document }, index) => {
      const checked = access?.documents[index];
      const known: Row = checked
        ? {
            ...checked,
            index,
            state: isReady(checked.state) ? 'allowed' : checked.state,
          }
        : {
            ...document,
            index,
            namespace: document.namespace ?? defaultNamespace,
            operation: isDeletion ? 'delete' : null,
            state: error ? 'invalid' : 'parsed',
            message: error?.message,
          };
      return { ...known, state: run?.states.get(index) ?? known.state };
    },
  );
}

const READY: RowState[] = ['allowed', 'ready', 'deferred'];

/** In the footer's order: what to count, and its words for one and for several. */
const COUNTS: Array<[RowState[] | 'skipped', string, string?]> = [
  [READY, 'valid doc ready', 'valid docs ready'],
  [['parsed'], 'valid doc', 'valid docs'],
  [['applied'], 'applied'],
  [['applying'], 'being applied'],
  ['skipped', 'skipped'],
  [['denied'], 'denied'],
  [['invalid'], 'invalid'],
  [['conflict'], 'in conflict'],
  [['failed'], 'failed'],
  [['not-attempted'], 'not attempted'],
  [['unknown'], 'unknown'],
];

/** Such as "5 valid docs ready, 1 skipped, 2 denied". */
export function summarize(rows: Row[], skipped: number): string {
  return COUNTS.flatMap(([states, one, several = one]) => {
    const count =
      states === 'skipped'
        ? skipped
        : rows.filter(row => states.includes(row.state)).length;
    return count > 0 ? [`${count} ${count === 1 ? one : several}`] : [];
  }).join(', ');
}

/** Whether no row is known to stand in the way of an apply. A failure may be tried again. */
export function mayApply(rows: Row[]): boolean {
  const blocking: RowState[] = ['parsed', 'denied', 'invalid', 'conflict'];
  return rows.length > 0 && !rows.some(row => blocking.includes(row.state));
}
