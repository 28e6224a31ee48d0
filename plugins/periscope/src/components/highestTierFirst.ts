import { ClusterState, TIERS } from '@periscope/plugin-periscope-common';

/** The clusters where the user can do most come first. */
export function highestTierFirst(a: ClusterState, b: ClusterState): number {
  const rank = ({ tier, hasAccess }: ClusterState): number =>
    tier ? TIERS.indexOf(tier) : Number(hasAccess) - 1;
  return rank(b) - rank(a);
}
