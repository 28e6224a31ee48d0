import {
  exportQuery,
  histogramQuery,
  pageQuery,
  verifyBody,
} from '../../../src/features/audit/historyQuery';
import { inputOf, json, NDJSON, Operations, TEXT, wire } from '../Operation';

const TIME = 'Included. A date alone means its midnight in UTC';
const FILTER_NOTES = {
  actor: "A user's entity ref",
  name: "An object's name",
  entityRef: "Finds what touched this service's objects, by any route",
  from: TIME,
  to: TIME,
};

export const AUDIT: Operations = {
  'GET /audit': {
    id: 'listRecords',
    summary: 'The records that the caller may read, newest first',
    query: pageQuery,
    notes: {
      ...FILTER_NOTES,
      group:
        'Gives the records of one apply as one item. A page may then be short, and not the last',
    },
    answer: json(wire('AuditPage')),
  },
  'GET /audit/histogram': {
    id: 'countRecords',
    summary: 'The same records, counted by time and outcome',
    query: histogramQuery,
    notes: FILTER_NOTES,
    answer: json(wire('AuditHistogram')),
  },
  'GET /audit/export': {
    id: 'exportRecords',
    summary: 'The same records as a file. The export is itself recorded',
    query: exportQuery,
    notes: FILTER_NOTES,
    answer: { [NDJSON]: wire('AuditRecord'), 'text/csv': TEXT },
  },
  'GET /audit/status': {
    id: 'getAuditStatus',
    summary: 'How the history is kept, and how it was last verified',
    answer: json(wire('AuditStatus')),
  },
  'POST /audit/verify': {
    id: 'verifyHistory',
    summary: 'Checks that the chain of records is whole. For audit admins',
    body: json(inputOf(verifyBody)),
    isBodyOptional: true,
    answer: json(wire('AuditVerification')),
  },
};
