import {
  MyAccess,
  PERMISSION_NAMES,
  TIERS,
  TierSource,
} from '@periscope/plugin-periscope-common';
import { User } from '../../../core/identity/UserResolver';
import { AccessContext } from '../AccessContext';

/** Who a user is to a cluster, and why. */
export function explainAccess({
  user,
  cluster,
  access: { mode, tier, groups, grant },
}: AccessContext): MyAccess {
  const { groupTiers } = cluster.authorization;
  const withTiers = (some: string[]): NonNullable<MyAccess['leftOut']> =>
    (mode === 'tier' ? TIERS.toReversed() : []).flatMap(given =>
      some
        .filter(group => groupTiers.get(group) === given)
        .map(group => ({ group, tier: given })),
    );
  const sources = withTiers(user.groups).map((source): TierSource => {
    const path = pathTo(source.group, user);
    return { tier: source.tier, path, resolver: user.namedBy.get(path[0]) };
  });
  const leftOut = withTiers(user.leftOut);
  return {
    mode,
    tier,
    loan: grant,
    identity: mode === 'shared' ? undefined : { user: user.ref, groups },
    sources,
    leftOut: leftOut.length > 0 ? leftOut : undefined,
    withheld: PERMISSION_NAMES.filter(
      permission => !user.permissions.includes(permission),
    ),
  };
}

function pathTo(group: string, user: User): string[] {
  const child = user.reachedFrom.get(group);
  return child ? [...pathTo(child, user), group] : [group];
}
