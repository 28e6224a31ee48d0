import {
  AUDIT_FORMATS,
  AUDIT_OUTCOMES,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import {
  fullEntityRef,
  isoTime,
  knownKeys,
  parsedString,
} from '../../core/util/parseInput';

const MAX_PAGE_SIZE = 1000;

const text = z
  .string()
  .max(512)
  .regex(/^\P{Cc}*$/u, 'expected text without control characters');

const filters = {
  actor: parsedString(ref => fullEntityRef(ref, 'user')).optional(),
  verb: text.optional(),
  outcome: z.enum(AUDIT_OUTCOMES).optional(),
  cluster: text.optional(),
  namespace: text.optional(),
  name: text.optional(),
  entityRef: parsedString(ref => fullEntityRef(ref, 'component')).optional(),
  requestId: text.optional(),
  grant: text.optional(),
  changesOnly: z.stringbool('expected true or false').optional(),
  from: isoTime.optional(),
  to: isoTime.optional(),
};

export const histogramQuery = knownKeys(filters);

export type Filters = z.infer<typeof histogramQuery>;

export const pageQuery = knownKeys({
  ...filters,
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'expected the nextCursor of an earlier page')
    .transform(Number)
    .optional(),
  group: z.enum(['apply']).optional(),
});

export const exportQuery = knownKeys({
  ...filters,
  format: z.enum(AUDIT_FORMATS).default('ndjson'),
});

export const verifyBody = knownKeys({
  head: z
    .string()
    .trim()
    .regex(
      /^(0:|\d{1,15}:(none|[0-9a-f]{8})\.[0-9a-f]{64})$/,
      'expected a head as the backend logs it, such as 42:none.9f86…',
    )
    .transform(head => ({ seq: parseInt(head, 10), hash: head.split(':')[1] }))
    .optional(),
});
