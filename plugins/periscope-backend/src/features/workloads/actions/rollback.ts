import { ConflictError, NotFoundError } from '@backstage/errors';
import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { reasonText } from '../../../core/identity/reasons';
import { CHANGE_CAUSE } from '../object/compareRevisions';
import { revisionsOf } from '../object/revisionsOf';
import { Action } from './Action';
import { rejectIfPaused, ROLLOUT_KINDS } from './rollouts';

/** As `kubectl rollout undo`: the pod template is replaced, since a merge would keep what was added since. */
export const rollback: Action<ActionInputs['rollback']> = {
  kinds: ROLLOUT_KINDS,
  review: { verb: 'update' },
  requiredTier: () => 'write',
  input: {
    revision: z.number().int().min(1),
    reason: reasonText.min(1, 'say why, for the record'),
  },
  async plan(target, { revision }) {
    const workload = await target.read();
    await rejectIfPaused(target, workload, 'rollback');
    const all = await revisionsOf(target, workload, revision);
    const chosen = all.find(candidate => candidate.revision === revision);
    if (!chosen?.template) {
      throw new NotFoundError(
        `${target.kind} ${target.place.name} has no revision ${revision}. It has: ${all.map(r => r.revision).join(', ')}.`,
      );
    }
    if (!chosen.diff) {
      throw new ConflictError(
        `${target.kind} ${target.place.name} already has the pod template of revision ${revision}.`,
      );
    }
    // As kubectl does. Every later revision inherits it, so the reason goes on record only.
    const annotations = { [CHANGE_CAUSE]: chosen.changeCause ?? null };
    const template = `{"$patch":"replace",${chosen.template.slice(1)}`;
    const call = {
      method: 'PATCH',
      path: target.path,
      contentType: 'application/strategic-merge-patch+json',
      body: Buffer.from(
        `{"metadata":${JSON.stringify({ annotations })},"spec":{"template":${template}}}`,
      ),
    };
    return {
      call: { ...call, details: { revisions: [revision] } },
    };
  },
};
