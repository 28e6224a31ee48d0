import {
  KubernetesGet,
  listInPages,
  mapAt,
  RBAC_API_GROUP,
  ReadRbac,
  without,
} from '@periscope/plugin-periscope-common';
import { ImpersonationError, resourcePath } from '../../../core/gateway';
import { HttpError, statusOf } from '../../../core/util/HttpError';
import { AccessContext } from '../AccessContext';

export const CLUSTER_KINDS = ['ClusterRole', 'ClusterRoleBinding'];
export const NAMESPACED_KINDS = ['Role', 'RoleBinding'];
export const RBAC_KINDS = [...CLUSTER_KINDS, ...NAMESPACED_KINDS];

/** Reads as the user. If the credential may not impersonate them, that is an error, not part of the answer. */
export function getAs(context: AccessContext): KubernetesGet {
  return (path, query) =>
    context.call({ method: 'GET', path, query }).catch(error => {
      if (
        error instanceof ImpersonationError ||
        ![403, 404].includes(statusOf(error))
      ) {
        throw error;
      }
      return undefined;
    });
}

/** Roles and RoleBindings are those of one namespace, or of all. `denied` lists the unread kinds that are forbidden. */
export async function readRbac(
  context: AccessContext,
  kinds: string[],
  { namespace, max }: { namespace?: string; max?: number },
): Promise<ReadRbac & { denied: string[] }> {
  const lists = await Promise.all(
    kinds.map(kind =>
      listInPages(
        getAs(context),
        resourcePath({
          apiGroup: RBAC_API_GROUP,
          apiVersion: 'v1',
          resource: `${kind.toLowerCase()}s`,
          namespace: NAMESPACED_KINDS.includes(kind) ? namespace : undefined,
        }),
        {
          max,
          keep: item => ({
            ...mapAt(item),
            apiVersion: `${RBAC_API_GROUP}/v1`,
            kind,
            metadata: without(mapAt(item, 'metadata'), [
              'annotations',
              'managedFields',
            ]),
          }),
        },
      ),
    ),
  );
  return {
    objects: lists.flatMap(({ items }) => items),
    unread: kinds.filter((_, i) => lists[i].state !== 'complete'),
    denied: kinds.filter((_, i) => lists[i].state === 'refused'),
  };
}

/** Like `readRbac`, but throws if no bindings may be read: an empty answer would suggest that no user has access. */
export async function readRbacOrDeny(
  ...[context, kinds, options]: Parameters<typeof readRbac>
): Promise<ReadRbac> {
  const read = await readRbac(context, kinds, options);
  const bindingKinds = kinds.filter(kind => kind.endsWith('Binding'));
  if (bindingKinds.some(kind => !read.denied.includes(kind))) {
    return read;
  }
  const { cluster, access } = context;
  const { namespace } = options;
  const who = access.tier
    ? `Your tier on ${cluster.name} is ${access.tier}, which`
    : `On ${cluster.name}, you`;
  throw new HttpError(
    403,
    namespace
      ? `${who} may not list ClusterRoleBindings, or the RoleBindings in ${namespace}. ` +
          'If you need this, ask your platform team for permission to list roles and bindings.'
      : `${who} may not list bindings across the cluster. ` +
          'Name a namespace whose RoleBindings you may list, or ask your platform team for that permission.',
  );
}
