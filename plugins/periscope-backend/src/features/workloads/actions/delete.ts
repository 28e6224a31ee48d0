import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { Action, withBody } from './Action';

export const remove: Action<ActionInputs['delete']> = {
  kinds: 'any',
  review: { verb: 'delete' },
  requiredTier: kind => (kind === 'Pod' ? 'triage' : 'write'),
  input: { uid: z.string().max(100).optional() },
  // As kubectl does. The server's own default leaves a Job's pods behind.
  plan: (target, { uid }) => ({
    call: withBody('DELETE', target.path, {
      propagationPolicy: 'Background',
      preconditions: { uid },
    }),
  }),
};
