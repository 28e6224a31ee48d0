import { InputError } from '@backstage/errors';
import { JsonMap } from '@periscope/plugin-periscope-common';
import { podSelectorOf } from '../../../core/kubernetes/objectFields';
import { compareRevisionsTask, Revision } from './compareRevisions';
import { Target } from './Target';

/** A Deployment's are its ReplicaSets. A StatefulSet's and a DaemonSet's are ControllerRevisions. */
export async function revisionsOf(
  target: Target,
  workload: JsonMap,
  wanted?: number,
): Promise<Revision[]> {
  if (!target.is('Deployment', 'StatefulSet', 'DaemonSet')) {
    throw new InputError(
      `A ${target.kind} has no revisions. A Deployment, a StatefulSet and a DaemonSet do.`,
    );
  }
  const resource = target.is('Deployment')
    ? 'replicasets'
    : 'controllerrevisions';
  // The workload is read again as bytes, which cost the event loop less to hand over than a large object does.
  const [current, list] = await Promise.all([
    target.bytes({ method: 'GET', path: target.path }),
    target.bytes(
      target.listCall('apps/v1', resource, {
        labelSelector: podSelectorOf(workload),
      }),
    ),
  ]);
  return target.context.caller.offload(
    compareRevisionsTask,
    current,
    list,
    wanted,
  );
}
