import { z } from 'zod';
import { knownKeys } from '../util/parseInput';

export interface AuditSettings {
  visibility: 'self' | 'namespace';
  values: 'safe' | 'all' | 'none';
  key?: string;
  previousKeys: string[];
  /** The last entry from before there was a key. */
  unkeyedThrough?: number;
  /** Null keeps records for ever. */
  retentionDays: number | null;
}

const key = z.string().min(1, 'expected a key, such as 32 random bytes in hex');

export const auditSettings: z.ZodType<AuditSettings> = knownKeys({
  visibility: z.enum(['self', 'namespace']).default('self'),
  values: z.enum(['safe', 'all', 'none']).default('safe'),
  key: key.optional(),
  previousKeys: z.array(key).max(20).default([]),
  unkeyedThrough: z.int().min(0).optional(),
  retentionDays: z
    .union(
      [z.int().min(1), z.literal('forever').transform(() => null)],
      'expected a whole number of days, from 1, or "forever"',
    )
    .default(90),
})
  .refine(audit => audit.key || audit.previousKeys.length === 0, {
    path: ['key'],
    message:
      'missing, though previousKeys is set. Check that its environment variable is',
  })
  .refine(audit => audit.key || audit.unkeyedThrough === undefined, {
    path: ['key'],
    message:
      'missing, though unkeyedThrough is set. Check that its environment variable is',
  })
  .prefault({});
