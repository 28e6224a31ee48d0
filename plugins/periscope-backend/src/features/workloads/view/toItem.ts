import { Health, WorkloadItem } from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { KINDS } from '../../../core/kubernetes/builtInKinds';
import { Columns, WorkloadKind } from '../../../core/kubernetes/workloadKinds';
import { Deployment, is } from '../../../core/problems/objects';
import { progressOf } from '../../../core/problems/progressOf';
import { stuckRollout } from '../../../core/problems/rules/rollouts';

/** A listed object: what the rules read, and what its row is made of. */
export interface Row {
  object: KubernetesObject & { metadata: { resourceVersion?: string } };
  columns: Columns;
  restart?: WorkloadItem['restart'];
  /** The item that was last made of it. */
  item?: WorkloadItem;
}

/** A row's health, and the owners of its object that have been read, the nearest first. */
export type Judge = (row: Row) => {
  health: Health;
  owners: KubernetesObject[];
};

/**
 * For the moment before the whole pods have been read. It calls nothing failing. It gives most rows what the rules will
 * give them, so that those rows are not sent twice.
 */
export const previewOf: Judge = ({ object, columns }) => {
  if (!is(object, KINDS.Pod)) {
    return { health: progressOf(object), owners: [] };
  }
  const isUp =
    columns.Status === 'Running' && /^(\d+)\/\1$/.test(columns.Ready);
  const otherwise = columns.Status === 'Completed' ? 'idle' : 'progressing';
  return { health: isUp ? 'healthy' : otherwise, owners: [] };
};

/**
 * Only names, the server's printed columns, and the rules' verdict: nothing else of an object is passed on. An item that
 * has not changed is the same object as before.
 */
export function toItem(
  row: Row,
  { statusOf }: WorkloadKind,
  judge: Judge,
): WorkloadItem {
  const { object, columns, restart, item } = row;
  const { apiVersion, kind, metadata } = object;
  const { health, owners } = judge(row);
  const owner = ownerOf(object, owners);
  if (
    item?.health === health &&
    item.owner?.kind === owner?.kind &&
    item.owner?.name === owner?.name
  ) {
    return item;
  }
  row.item = {
    apiVersion,
    kind,
    namespace: metadata.namespace ?? '',
    name: metadata.name,
    createdAt: metadata.creationTimestamp ?? '',
    resourceVersion: metadata.resourceVersion,
    columns,
    status: statusOf(columns),
    health,
    ...(is<Deployment>(object, KINDS.Deployment) &&
      stuckRollout(object) && { isStuck: true }),
    owner,
    ...(restart && { restart }),
  };
  return row.item;
}

/** A ReplicaSet stands for its controller. If that was not read, it is taken for the Deployment that its name suggests. */
function ownerOf(
  { metadata }: KubernetesObject,
  [first, second]: KubernetesObject[],
): WorkloadItem['owner'] {
  const known = is(first, KINDS.ReplicaSet) ? (second ?? first) : first;
  if (known) {
    return { kind: known.kind, name: known.metadata.name };
  }
  const { kind, name } =
    metadata.ownerReferences?.find(({ controller }) => controller) ?? {};
  const suffix = `-${metadata.labels?.['pod-template-hash']}`;
  if (!kind || !name) {
    return undefined;
  }
  return kind === 'ReplicaSet' && name.endsWith(suffix)
    ? { kind: 'Deployment', name: name.slice(0, -suffix.length) }
    : { kind, name };
}
