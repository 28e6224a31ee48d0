import { AuthService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import {
  catalogRefsInBindings,
  kindAndName,
  RbacReview,
  readForReview,
} from '@periscope/plugin-periscope-common';
import { withDeadline } from '../../../core/util/withDeadline';
import { AccessContext } from '../AccessContext';
import { lintRbacTask, pack } from './rbacTasks';
import {
  getAs,
  NAMESPACED_KINDS,
  RBAC_KINDS,
  readRbac,
  readRbacOrDeny,
} from './readRbac';

const CATALOG_DEADLINE_MS = 10_000;

export interface CatalogServices {
  auth: AuthService;
  catalog: CatalogService;
}

/** The lint's findings on what the user may read. A namespace narrows them to its own objects. */
export async function reviewRbac(
  context: AccessContext,
  { namespace, bootstrap }: { namespace?: string; bootstrap?: boolean },
  services: CatalogServices,
): Promise<RbacReview> {
  // Checked first, so that every pod is not listed for a user who could get no answer.
  await readRbacOrDeny(context, RBAC_KINDS, { namespace, max: 1 });
  const read = await readForReview(getAs(context));

  // These kinds stay `unread`, which turns off the rules that need them from every namespace.
  const local = NAMESPACED_KINDS.filter(
    kind => namespace && read.unread.includes(kind),
  );
  const objects = read.objects
    .filter(json => !local.includes(kindAndName(json).kind))
    .concat((await readRbac(context, local, { namespace })).objects);

  const { mode, groupPrefix, includeGroups } = context.cluster.authorization;
  const named = catalogRefsInBindings(objects, groupPrefix);
  // Where groups or users can come from elsewhere, a name that has no entity is not a mistake.
  const { groupsFrom, hasModules } = context.user;
  const [groups, users] = await Promise.all([
    groupsFrom === 'catalog' && !hasModules
      ? thoseInCatalog(named.groups, services)
      : named.groups,
    groupsFrom === 'signIn'
      ? named.users
      : thoseInCatalog(named.users, services),
  ]);
  const input = await pack({
    ...read,
    objects,
    includeBootstrap: bootstrap,
    portal: { mode, groupPrefix, includeGroups, catalog: { groups, users } },
  });
  const findings = await context.offload(lintRbacTask, input);
  return {
    items: findings.filter(
      ({ object }) => !namespace || object.namespace === namespace,
    ),
    unread: read.unread,
    undiscovered: read.undiscovered,
  };
}

/** Reads with the plugin's credentials, so that an entity that is hidden from the user is not reported as missing. */
async function thoseInCatalog(
  entityRefs: string[],
  { auth, catalog }: CatalogServices,
): Promise<string[]> {
  if (entityRefs.length === 0) {
    return [];
  }
  try {
    const { items } = await withDeadline(
      catalog.getEntitiesByRefs(
        { entityRefs, fields: ['kind'] },
        { credentials: await auth.getOwnServiceCredentials() },
      ),
      CATALOG_DEADLINE_MS,
    );
    return entityRefs.filter((_, i) => items[i]);
  } catch {
    throw new ServiceUnavailableError(
      'The catalog did not say whether it has the groups and users that the bindings name. Try again.',
    );
  }
}
