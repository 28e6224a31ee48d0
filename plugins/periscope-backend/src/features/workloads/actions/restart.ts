import { ActionInputs, textAt } from '@periscope/plugin-periscope-common';
import { Action, mergePatch } from './Action';
import { rejectIfPaused, ROLLOUT_KINDS } from './rollouts';

/** As `kubectl rollout restart`. */
export const restart: Action<ActionInputs['restart']> = {
  kinds: ROLLOUT_KINDS,
  review: { verb: 'patch' },
  requiredTier: () => 'triage',
  input: {},
  async plan(target) {
    // If this read fails, the patch finds out why.
    const workload = await target.read().catch(() => undefined);
    await rejectIfPaused(target, workload, 'restart');
    const isOnDelete =
      textAt(workload, 'spec', 'updateStrategy', 'type') === 'OnDelete';
    const annotations = {
      'kubectl.kubernetes.io/restartedAt': new Date().toISOString(),
    };
    return {
      call: mergePatch(target.path, {
        spec: { template: { metadata: { annotations } } },
      }),
      result: async () =>
        isOnDelete
          ? {
              warning: `The update strategy of ${target.place.name} is OnDelete, so no pod is replaced until you delete it.`,
            }
          : {},
    };
  },
};
