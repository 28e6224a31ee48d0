import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { Action, mergePatch } from './Action';

export const scale: Action<ActionInputs['scale']> = {
  kinds: ['Deployment', 'StatefulSet'],
  review: { verb: 'patch', subresource: 'scale' },
  requiredTier: () => 'triage',
  input: { replicas: z.number().int().min(0).max(100_000) },
  plan: (target, { replicas }) => ({
    call: {
      ...mergePatch(`${target.path}/scale`, { spec: { replicas } }),
      details: { replicas },
    },
  }),
};
