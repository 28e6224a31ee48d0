import { Badge } from '@backstage/ui';
import { ClusterState } from '@periscope/plugin-periscope-common';
import { RiGroupLine, RiLockLine, RiShieldUserLine } from '@remixicon/react';

/** Who the person is to a cluster, in a few words. */
export function describeAccess({
  mode,
  tier,
  hasAccess,
}: ClusterState): string {
  if (mode === 'tier') {
    return `${tier ?? 'no'} tier`;
  }
  if (!hasAccess) {
    return 'no access';
  }
  return mode === 'raw' ? 'as you and your groups' : 'shared identity';
}

export function AccessBadge({
  cluster,
}: {
  cluster: ClusterState;
}): JSX.Element | null {
  const { mode, tier, hasAccess } = cluster;
  const words = describeAccess(cluster);
  const icon = mode === 'shared' ? <RiGroupLine /> : <RiShieldUserLine />;
  return mode ? (
    <Badge icon={hasAccess ? icon : <RiLockLine />}>
      {tier ? `Your tier: ${tier}` : words[0].toUpperCase() + words.slice(1)}
    </Badge>
  ) : null;
}
