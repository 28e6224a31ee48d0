import { applyQuery } from '../../../src/features/apply/applyRoutes';
import { json, NDJSON, Operations, TEXT, wire } from '../Operation';

export const APPLY: Operations = {
  'POST /clusters/{cluster}/apply': {
    id: 'apply',
    summary: 'Applies a file of YAML or JSON, of up to 10 MiB',
    description:
      'The status is 200 whenever there is a report, so check `ok`. ' +
      'With `Accept: application/x-ndjson`, lines of progress come first. Hanging up stops the run before the next document.',
    query: applyQuery,
    notes: {
      namespace: 'For documents that name none. Otherwise `default`',
      dryRun: 'Without it, the file is applied',
      checkOnly: 'Only resolves kinds and checks access, and leaves no record',
      allowDelete:
        'Lets a document that has `metadata.deletionTimestamp` delete its object',
      force:
        "Takes over other managers' fields: `true`, or document indexes from 0, such as `0,2`",
    },
    body: { 'application/yaml': TEXT, '*/*': {} },
    answer: { ...json(wire('ApplyReport')), [NDJSON]: wire('ApplyLine') },
  },
};
