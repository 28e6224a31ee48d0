import { z } from 'zod';
import { knownKeys } from '../util/parseInput';

/** A limit that is turned off is Infinity. */
export interface ShellSettings {
  /** For exec and attach. */
  enabled: boolean;
  portForward: boolean;
  record: boolean;
  whenRecordingFull: 'continue' | 'end';
  idleMinutes: number;
  maxPerPerson: number;
  maxPerCluster: number;
}

export const DEFAULT_SHELL: ShellSettings = {
  enabled: true,
  portForward: true,
  record: true,
  whenRecordingFull: 'continue',
  idleMinutes: 10,
  maxPerPerson: 5,
  maxPerCluster: 50,
};

const unlimited = z.literal('unlimited').transform(() => Infinity);
const count = z.union(
  [z.int().min(1), unlimited],
  'expected a whole number, from 1, or "unlimited"',
);

/** `periscope.shell`, or the keys of it that one cluster replaces. */
export const shellSettings: z.ZodType<Partial<ShellSettings> | undefined> =
  knownKeys({
    enabled: z.boolean(),
    portForward: z.boolean(),
    record: z.boolean(),
    whenRecordingFull: z.enum(['continue', 'end']),
    idleMinutes: z.union(
      [z.number().positive(), unlimited],
      'expected a number of minutes, above 0, or "unlimited"',
    ),
    maxPerPerson: count,
    maxPerCluster: count,
  })
    .partial()
    .optional();
