import { useRouteRef } from '@backstage/frontend-plugin-api';
import { ClusterState } from '@periscope/plugin-periscope-common';
import {
  RiArrowRightSLine,
  RiGroupLine,
  RiLockLine,
  RiShieldUserLine,
} from '@remixicon/react';
import { pageRouteRef } from '../routes';
import { Badge } from './Badge';
import { GrantCountdown } from './GrantCountdown';
import { Link } from './links';
import { Tooltip } from './Tooltip';

/** Who the user is to a cluster, in a few words. */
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

/** A link to the cluster's Access view, unless the portal has turned Periscope's page off. */
export function AccessBadge({
  cluster,
  namespace,
}: {
  cluster: ClusterState;
  /** Where the view opens. */
  namespace?: string;
}): JSX.Element | null {
  const { name, mode, tier, hasAccess } = cluster;
  const page = useRouteRef(pageRouteRef)?.();
  if (!mode) {
    return null;
  }
  const words = describeAccess(cluster);
  const icon = mode === 'shared' ? <RiGroupLine /> : <RiShieldUserLine />;
  const isLink = page !== undefined && hasAccess;
  const badge = (
    <Badge icon={hasAccess ? icon : <RiLockLine />}>
      {tier ? `Your tier: ${tier}` : words[0].toUpperCase() + words.slice(1)}
      <GrantCountdown grant={cluster.loan} />
      {isLink && <RiArrowRightSLine size={14} aria-hidden />}
    </Badge>
  );
  const query = namespace ? `?${new URLSearchParams({ namespace })}` : '';
  return isLink ? (
    <Link
      href={`${page}/clusters/${encodeURIComponent(name)}/access${query}`}
      standalone
    >
      <Tooltip title="See what you may do, and why">
        <span>{badge}</span>
      </Tooltip>
    </Link>
  ) : (
    badge
  );
}
