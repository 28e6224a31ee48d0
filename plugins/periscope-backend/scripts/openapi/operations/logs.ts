import { logRequest } from '../../../src/features/logs/logQuery';
import {
  clusterQuery,
  serviceQuery,
} from '../../../src/features/logs/logRoutes';
import { inputOf, json, NDJSON, Operations, TEXT, wire } from '../Operation';
import { ENTITY_NOTES } from '../parameterNotes';

const LINES = { [NDJSON]: wire('LogEvent'), 'text/plain': TEXT };
const TIME = 'An RFC 3339 time, which is included, or an age such as `15m`';
const FILTER_NOTES = {
  grep: 'Only the lines that have this text',
  regex: '`grep` is an RE2 expression',
  since: TIME,
  until: TIME,
  head: 'The first so many of the merged lines that match',
  tail: 'The last so many of the merged lines that match',
  follow: 'Goes on with new lines, until the token expires',
  previous:
    '`true` for the run before the last restart, `include` for that too',
};

export const LOGS: Operations = {
  'GET /clusters/{cluster}/logs': {
    id: 'readLogs',
    summary:
      "The merged logs of a namespace's, a selector's or a workload's pods",
    query: clusterQuery,
    notes: {
      ...FILTER_NOTES,
      selector: 'A label selector',
      workload: 'Such as `Deployment/web`',
    },
    answer: LINES,
  },
  'GET /entities/{kind}/{namespace}/{name}/logs': {
    id: 'readServiceLogs',
    summary: "The merged logs of a service's pods, on all its clusters",
    query: serviceQuery,
    notes: { ...FILTER_NOTES, ...ENTITY_NOTES, cluster: 'Only this cluster' },
    answer: LINES,
  },
  'POST /logs': {
    id: 'readLogsForViewer',
    summary: 'Either of those, for a viewer that pages and resumes',
    body: json(inputOf(logRequest)),
    answer: { [NDJSON]: wire('LogEvent') },
  },
};
