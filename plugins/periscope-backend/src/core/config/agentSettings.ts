import { z } from 'zod';
import { knownKeys } from '../util/parseInput';
import { group } from './authorizationSettings';

const word = z
  .string()
  .regex(/^[^\s-]\S{0,499}$/, 'expected one word, which is no option');

export const agentSettings = knownKeys({
  adminGroups: z.array(group).default([]),
  portalUrl: z.url({ protocol: /^https?$/ }).optional(),
  chart: word.default('./charts/periscope-agent'),
  image: word.optional(),
}).prefault({});

export type AgentSettings = z.infer<typeof agentSettings>;
