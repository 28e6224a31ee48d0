import {
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';

/** The annotation of a Deployment and of its ReplicaSets. */
export const REVISION = 'deployment.kubernetes.io/revision';

/** A workload's own among some ReplicaSets or ControllerRevisions, newest first. */
export function revisionsIn(
  stored: JsonMap[],
  workload: JsonMap,
): Array<{ object: JsonMap; revision: number }> {
  const uid = textAt(workload, 'metadata', 'uid');
  return stored
    .filter(object =>
      mapsAt(object, 'metadata', 'ownerReferences').some(
        owner => owner.uid === uid,
      ),
    )
    .map(object => ({
      object,
      revision: Number(
        object.revision ?? textAt(object, 'metadata', 'annotations', REVISION),
      ),
    }))
    .filter(({ revision }) => revision > 0)
    .sort((a, b) => b.revision - a.revision);
}

/** The pod template that a ReplicaSet or a ControllerRevision keeps, as its workload had it. */
export function templateOf(stored: JsonMap): JsonMap {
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
