import {
  ApplyReport,
  ApplyState,
  DocumentReport,
} from '@periscope/plugin-periscope-common';
import { HttpError } from '../../core/util/HttpError';

const MAX_FAULTS = 10;
const MAX_FAULT_LENGTH = 1000;

/** The first of these that any document is in gives the status. */
const STATUS_BY_STATE = new Map<ApplyState, number>([
  ['denied', 403],
  ['invalid', 400],
  ['conflict', 409],
  ['failed', 503],
]);

/** Turns a report that is not `ok` into an error, for a caller that treats any response as a success. */
export function failureOf(report: ApplyReport): HttpError {
  const faulty = report.documents.filter(d => STATUS_BY_STATE.has(d.state));
  const [, status = 503] =
    [...STATUS_BY_STATE].find(([state]) =>
      faulty.some(document => document.state === state),
    ) ?? [];
  const untold = faulty.length - MAX_FAULTS;
  const lines = [
    report.message,
    ...faulty.slice(0, MAX_FAULTS).map(describeFault),
    ...(untold > 0 ? [`And ${untold} more.`] : []),
    `The audit history has it under the request id ${report.requestId}.`,
  ];
  return new HttpError(status, lines.join('\n'));
}

function describeFault(document: DocumentReport): string {
  const { line, kind, name, state, message = '' } = document;
  const object = [kind, name].filter(Boolean).join(' ') || 'a document';
  const text = `Line ${line}, ${object}, ${state}: ${message}`;
  return text.length > MAX_FAULT_LENGTH
    ? `${text.slice(0, MAX_FAULT_LENGTH)}…`
    : text;
}
