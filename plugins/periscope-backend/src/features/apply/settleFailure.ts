import {
  DocumentReport,
  JsonMap,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { STATUS_CODES } from 'node:http';
import { ObjectReply } from '../../core/gateway';
import { ApplyItem } from './ApplyItem';

const MAX_MESSAGE_LENGTH = 4000;
const MAX_CONFLICTS = 200;

/** The server answers 500 when a document does not fit its schema. */
const SCHEMA_MISMATCH = /^failed to create typed patch object \([^)]*\): /;

/** Turns the server's rejection of a document into its state and message. The reply must have been masked. */
export function settleFailure(
  item: ApplyItem,
  { status, body }: ObjectReply,
): void {
  const said = textAt(body, 'message') ?? STATUS_CODES[status] ?? '';
  const message = said
    .replace(SCHEMA_MISMATCH, '')
    .slice(0, MAX_MESSAGE_LENGTH);
  const conflicts = status === 409 ? conflictsOf(body) : [];

  if (conflicts.length > 0) {
    item.report.conflicts = conflicts;
    const managers = conflicts.map(conflict => conflict.manager).join(', ');
    item.settle(
      'conflict',
      `It changes fields that are owned by ${managers}. Leave those fields out, or force this document to take them over.`,
    );
  } else if (status === 403) {
    // Older servers give no reason when their own check of "create" fails.
    const isCreateCheck =
      item.createDenial &&
      item.report.operation !== 'update' &&
      /cannot create|forbidden:? *$/.test(said);
    item.settle('denied', isCreateCheck ? item.createDenial : message);
  } else if (
    [400, 404, 413, 422].includes(status) ||
    SCHEMA_MISMATCH.test(said)
  ) {
    item.settle('invalid', message);
  } else {
    item.settle('failed', `The cluster answered ${status}: ${message}`);
  }
}

function conflictsOf(
  status: JsonMap,
): NonNullable<DocumentReport['conflicts']> {
  const { causes } = mapAt(status, 'details');
  const byManager = Map.groupBy(
    (Array.isArray(causes) ? causes : [])
      .filter(cause => textAt(cause, 'reason') === 'FieldManagerConflict')
      .slice(0, MAX_CONFLICTS),
    cause =>
      textAt(cause, 'message')?.match(/"((?:[^"\\]|\\.)*)"/)?.[1] ??
      'another manager',
  );
  return [...byManager].map(([manager, owned]) => ({
    manager,
    fields: owned.map(cause => textAt(cause, 'field') ?? ''),
  }));
}
