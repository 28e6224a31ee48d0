import { InputError } from '@backstage/errors';
import {
  JsonMap,
  mapAt,
  mapsAt,
  printYaml,
  textAt,
  without,
  WorkloadRevision,
} from '@periscope/plugin-periscope-common';
import { podSelectorOf } from '../../lib/objectFields';
import { unifiedDiff } from '../../lib/unifiedDiff';
import { Target } from './Target';

export const CHANGE_CAUSE = 'kubernetes.io/change-cause';
const MAX_REVISIONS = 50;

export interface Revision extends WorkloadRevision {
  template: JsonMap;
}

/** A Deployment's are its ReplicaSets. A StatefulSet's and a DaemonSet's are ControllerRevisions. */
export async function revisionsOf(
  target: Target,
  workload: JsonMap,
): Promise<Revision[]> {
  if (!target.is('Deployment', 'StatefulSet', 'DaemonSet')) {
    throw new InputError(
      `A ${target.kind} has no revisions. A Deployment, a StatefulSet and a DaemonSet do.`,
    );
  }
  const uid = textAt(workload, 'metadata', 'uid');
  const resource = target.is('Deployment')
    ? 'replicasets'
    : 'controllerrevisions';
  const stored = await target.neighbours('apps/v1', resource, {
    labelSelector: podSelectorOf(workload),
  });
  const now = printTemplate(mapAt(workload, 'spec', 'template'));
  return stored
    .filter(object =>
      mapsAt(object, 'metadata', 'ownerReferences').some(
        owner => owner.uid === uid,
      ),
    )
    .map(object => ({
      object,
      revision: Number(
        object.revision ??
          textAt(
            object,
            'metadata',
            'annotations',
            'deployment.kubernetes.io/revision',
          ),
      ),
    }))
    .filter(({ revision }) => revision > 0)
    .sort((a, b) => b.revision - a.revision)
    .slice(0, MAX_REVISIONS)
    .map(({ object, revision }) => {
      const template = templateOf(object);
      const then = printTemplate(template);
      return {
        revision,
        template,
        createdAt: textAt(object, 'metadata', 'creationTimestamp') ?? '',
        images: mapsAt(template, 'spec', 'containers').map(container =>
          String(container.image),
        ),
        changeCause: textAt(object, 'metadata', 'annotations', CHANGE_CAUSE),
        diff:
          then === now
            ? undefined
            : unifiedDiff(now, then, ['now', `revision ${revision}`]),
      };
    });
}

function templateOf(stored: JsonMap): JsonMap {
  const template = without(mapAt(stored.data ?? stored, 'spec', 'template'), [
    '$patch',
  ]);
  const metadata = mapAt(template, 'metadata');
  return {
    ...template,
    metadata: {
      ...metadata,
      labels: without(mapAt(metadata, 'labels'), ['pod-template-hash']),
    },
  };
}

/** With its keys in order, since a ControllerRevision and its workload give them in different orders. */
function printTemplate(template: JsonMap): string {
  const sorted = JSON.stringify(template, (key, value) => {
    if (key === 'creationTimestamp' && value === null) {
      return undefined;
    }
    const isMap = value && typeof value === 'object' && !Array.isArray(value);
    return isMap
      ? Object.fromEntries(
          Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)),
        )
      : value;
  });
  return printYaml(JSON.parse(sorted));
}
