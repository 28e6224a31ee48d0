import {
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { ListWatchRow } from '../../../core/gateway';
import { WorkloadKind } from '../../../core/kubernetes/workloadKinds';
import { stuckRollout } from '../object/explainProblem';

/** Only names, the server's printed columns, and what follows from them: nothing else of an object is passed on. */
export function toItem(
  { kind, summarize }: WorkloadKind,
  apiVersion: string,
  { columns, object }: ListWatchRow,
): WorkloadItem {
  const metadata = mapAt(object, 'metadata');
  const summary = summarize(columns);
  return {
    apiVersion,
    kind,
    namespace: textAt(metadata, 'namespace') ?? '',
    name: textAt(metadata, 'name') ?? '',
    createdAt: textAt(metadata, 'creationTimestamp') ?? '',
    resourceVersion: textAt(metadata, 'resourceVersion'),
    columns,
    ...summary,
    ...(kind === 'Deployment' &&
      stuckRollout(object) && { health: 'failing', isStuck: true }),
    owner: ownerOf(metadata),
  };
}

/** A ReplicaSet stands for its Deployment, whose name it has before the hash. */
function ownerOf(metadata: JsonMap): WorkloadItem['owner'] {
  const controller: Json | undefined = mapsAt(metadata, 'ownerReferences').find(
    owner => owner.controller,
  );
  const [kind, name] = [textAt(controller, 'kind'), textAt(controller, 'name')];
  const suffix = `-${textAt(metadata, 'labels', 'pod-template-hash')}`;
  if (!kind || !name) {
    return undefined;
  }
  return kind === 'ReplicaSet' && name.endsWith(suffix)
    ? { kind: 'Deployment', name: name.slice(0, -suffix.length) }
    : { kind, name };
}
