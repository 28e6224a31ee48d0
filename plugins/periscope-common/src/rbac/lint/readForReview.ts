import { JsonMap, listAt, mapAt, textAt } from '../../manifests';
import { RBAC_API_GROUP } from '../objects';
import { LintInput } from './RbacFinding';
import { KubernetesGet, listInPages, pathOf } from './readCluster';
import { readDiscovery, servedByWholeGroups } from './readDiscovery';

/**
 * The part of `LintInput` that `readForReview` reads from a cluster.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export type ReviewedCluster = Required<
  Pick<LintInput, 'objects' | 'isWholeCluster' | 'unread' | 'served'>
> & {
  /** The group versions whose discovery failed. `served` omits their groups. Absent if there are none. */
  undiscovered?: string[];
};

const RBAC_VERSION = `${RBAC_API_GROUP}/v1`;
const KINDS = [
  [RBAC_VERSION, 'ClusterRole'],
  [RBAC_VERSION, 'ClusterRoleBinding'],
  [RBAC_VERSION, 'Role'],
  [RBAC_VERSION, 'RoleBinding'],
  ['v1', 'ServiceAccount'],
  ['v1', 'Pod'],
];

/**
 * Reads the objects that `lintRbac` needs from a cluster. A kind is `unread` if it is forbidden, or has more than
 * `maxPerKind` objects.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export async function readForReview(
  get: KubernetesGet,
  { maxPerKind }: { maxPerKind?: number } = {},
): Promise<ReviewedCluster> {
  const lists = await Promise.all(
    KINDS.map(([apiVersion, kind]) =>
      listInPages(get, `${pathOf(apiVersion)}/${kind.toLowerCase()}s`, {
        max: maxPerKind,
        keep: item => ({ apiVersion, kind, ...essentials(kind, mapAt(item)) }),
      }),
    ),
  );
  const discovered = await readDiscovery(get);
  const { undiscovered } = discovered;
  return {
    objects: lists.flatMap(({ items }) => items),
    isWholeCluster: true,
    unread: KINDS.filter((_, i) => lists[i].state !== 'complete').map(
      ([, kind]) => kind,
    ),
    served: servedByWholeGroups(discovered),
    ...(undiscovered.length > 0 && { undiscovered }),
  };
}

function essentials(kind: string, item: JsonMap): JsonMap {
  const { name, namespace, labels } = mapAt(item, 'metadata');
  if (kind !== 'Pod') {
    return { ...item, metadata: { name, namespace, labels } };
  }
  return {
    metadata: { name, namespace },
    spec: {
      containers: [],
      serviceAccountName: textAt(item, 'spec', 'serviceAccountName'),
      // Whether the pod has a token mounted, regardless of its ServiceAccount's current setting.
      automountServiceAccountToken: listAt(item, 'spec', 'volumes').some(
        volume => textAt(volume, 'name')?.startsWith('kube-api-access-'),
      ),
    },
  };
}
