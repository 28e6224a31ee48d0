import { ActionInputs } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { Action } from './Action';
import { editDiffTask, NO_MASKED_EDIT, replacementTask } from './editObject';

/** Replaces the object, as long as nothing but its status has changed since it was read. */
export const edit: Action<ActionInputs['edit']> = {
  kinds: 'any',
  review: { verb: 'update' },
  requiredTier: () => 'write',
  unavailable: (_, { isMasked }) => (isMasked ? NO_MASKED_EDIT : undefined),
  // The body holds a whole object, which Kubernetes limits to 3 MiB.
  maxBodyBytes: 4 * 1024 * 1024,
  input: {
    yaml: z.string(),
    fingerprint: z.string().max(100).optional(),
    dryRun: z.boolean().optional(),
  },
  async plan(target, { yaml, fingerprint, dryRun }) {
    const { gateway, caller, cluster } = target.context;
    const row = await gateway.read(caller, cluster, {}, reader =>
      reader.row(target.place),
    );
    const json = await caller.offload(replacementTask, row, yaml, fingerprint);
    return {
      call: {
        method: 'PUT',
        path: target.path,
        contentType: 'application/json',
        body: Buffer.from(json),
        query: new URLSearchParams({
          fieldValidation: 'Strict',
          ...(dryRun && { dryRun: 'All' }),
        }),
      },
      result: async ({ bytes }) => ({
        // The object has already been replaced, so a diff that is too costly must not make the edit look failed.
        diff: await caller
          .offload(editDiffTask, row, bytes)
          .catch(() => '# The diff is too large to show.\n'),
      }),
    };
  },
};
