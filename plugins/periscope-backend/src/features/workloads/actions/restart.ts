import { ActionInputs } from '@periscope/plugin-periscope-common';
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
    await rejectIfPaused(
      target,
      await target.read().catch(() => undefined),
      'restart',
    );
    const annotations = {
      'kubectl.kubernetes.io/restartedAt': new Date().toISOString(),
    };
    return {
      call: mergePatch(target.path, {
        spec: { template: { metadata: { annotations } } },
      }),
    };
  },
};
