import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { Action, withBody } from './Action';

export const evict: Action<ActionInputs['evict']> = {
  kinds: ['Pod'],
  review: { verb: 'create', subresource: 'eviction' },
  requiredTier: () => 'triage',
  input: { uid: z.string().max(100).optional() },
  plan: ({ path, place }, { uid }) => ({
    call: withBody('POST', `${path}/eviction`, {
      apiVersion: 'policy/v1',
      kind: 'Eviction',
      metadata: { name: place.name },
      deleteOptions: { preconditions: { uid } },
    }),
  }),
};
