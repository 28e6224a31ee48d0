import { Tier, TIERS } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { knownKeys } from '../util/parseInput';
import { group } from './authorizationSettings';

export const EVERY_CLUSTER = '*';

const MINUTES_PER_WEEK = 7 * 24 * 60;
const MAX_RULES = 100;

/** Who may request which tier, and who approves. Groups are full, lower-case entity refs. */
export interface ElevationRule {
  groups: string[];
  clusters: string[];
  maxTier: Tier;
  maxSeconds: number;
  approvers: string[];
}

/** With no rules, temporary access is off. */
export interface ElevationSettings {
  rules: ElevationRule[];
  lapseSeconds: number;
  /** The path of Periscope's page in the portal, for the links in notifications. */
  pagePath: string;
}

const MINUTES = `expected a number of minutes, from a second (0.02) to a week (${MINUTES_PER_WEEK})`;
const minutesAsSeconds = z
  .number(MINUTES)
  .min(1 / 60, MINUTES)
  .max(MINUTES_PER_WEEK, MINUTES)
  .transform(minutes => Math.round(minutes * 60));

const groups = z.array(group).min(1, 'expected at least one group');

const rule = knownKeys({
  groups,
  clusters: z
    .array(
      z
        .string()
        .regex(
          /^(\*|[\w.-]{1,63})$/,
          "expected a cluster's name, or '*' for all",
        ),
    )
    .min(1, 'expected at least one cluster'),
  maxTier: z.enum(TIERS),
  maxMinutes: minutesAsSeconds,
  approvers: groups,
}).transform(({ maxMinutes, ...rest }) => ({
  ...rest,
  maxSeconds: maxMinutes,
}));

export const elevationSettings: z.ZodType<ElevationSettings> = knownKeys({
  rules: z.array(rule).max(MAX_RULES),
  lapseMinutes: minutesAsSeconds.prefault(60),
  pagePath: z
    .string()
    .regex(/^(\/[\w.~-]+)+$/, 'expected a path such as /periscope')
    .default('/periscope'),
})
  .transform(({ lapseMinutes, ...rest }) => ({
    ...rest,
    lapseSeconds: lapseMinutes,
  }))
  .prefault({ rules: [] });
