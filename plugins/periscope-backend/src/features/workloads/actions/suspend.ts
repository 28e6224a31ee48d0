import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { Action, mergePatch } from './Action';

export const suspend: Action<ActionInputs['suspend']> = {
  kinds: ['CronJob'],
  review: { verb: 'update' },
  requiredTier: () => 'write',
  input: { suspend: z.boolean() },
  verb: input => (input.suspend ? 'suspend' : 'resume'),
  plan: (target, input) => ({
    call: mergePatch(target.path, { spec: { suspend: input.suspend } }),
  }),
};
