import { Badge } from '@backstage/ui';
import { Tier } from '@periscope/plugin-periscope-common';
import { RiLockLine, RiShieldUserLine } from '@remixicon/react';

export function TierBadge({ tier }: { tier: Tier | null }): JSX.Element {
  return (
    <Badge icon={tier ? <RiShieldUserLine /> : <RiLockLine />}>
      {tier ? `Your tier: ${tier}` : 'No tier'}
    </Badge>
  );
}
