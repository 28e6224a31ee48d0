import { ClusterList } from '@periscope/plugin-periscope-common';
import { RegistrySnapshot } from '../../core/clusters/ClusterRegistry';
import { isInAny, ownAccessOf } from '../../core/identity/accessOf';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { User } from '../../core/identity/UserResolver';

const MAX_LISTED = 200;

/**
 * The rejected entities and skipped clusters that a user can act on. An admin can change app-config, and an owner can
 * change the entity. `only` narrows the answer to these entity refs and cluster names.
 */
export async function visibleOmissions(
  user: User,
  policy: AccessPolicy,
  snapshot: RegistrySnapshot,
  only: string[] | undefined,
): Promise<Pick<ClusterList, 'problems' | 'skipped'>> {
  const isAdmin =
    [policy.noCluster, ...snapshot.clusters].some(
      ({ authorization }) => ownAccessOf(user, authorization)?.tier === 'admin',
    ) || (await policy.auditAccess(user)).isAdmin;
  const problems = snapshot.problems
    .filter(({ entityRef }) => only?.includes(entityRef) ?? true)
    .filter(
      ({ owners }) =>
        isAdmin || owners.includes(user.ref) || isInAny(user, owners),
    )
    .slice(0, MAX_LISTED)
    .map(({ entityRef, message }) => ({ entityRef, message }));
  const skipped = snapshot.skipped
    .filter(({ name = '' }) => isAdmin && (only?.includes(name) ?? true))
    .slice(0, MAX_LISTED);
  return { problems, skipped: skipped.length > 0 ? skipped : undefined };
}
