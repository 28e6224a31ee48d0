import { ConflictError } from '@backstage/errors';
import { JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import { Target } from '../object/Target';

/** The kinds that `kubectl rollout` works on. */
export const ROLLOUT_KINDS = ['Deployment', 'StatefulSet', 'DaemonSet'];

/** A user who may not patch the workload is let through, so that they get the cluster's denial instead. */
export async function rejectIfPaused(
  target: Target,
  workload: JsonMap | undefined,
  what: string,
): Promise<void> {
  const { gateway, caller, cluster } = target.context;
  if (
    mapAt(workload, 'spec').paused &&
    (await gateway.may(caller, cluster, { ...target.place, verb: 'patch' }))
      .allowed
  ) {
    throw new ConflictError(
      `${target.kind} ${target.place.name} is paused, so a ${what} would replace no pod. Resume its rollout first.`,
    );
  }
}
