import { Button, Flex, Text } from '@backstage/ui';
import { isAbove, Tier } from '@periscope/plugin-periscope-common';
import { RiKey2Line } from '@remixicon/react';
import { useState } from 'react';
import { useElevation } from '../hooks/useElevation';
import { useElevationHref } from '../hooks/useElevationHref';
import { Link } from './links';
import { RequestAccessDialog } from './RequestAccessDialog';
import { ToneIcon } from './ToneIcon';

/** Goes beside what a user may not do. It is nothing unless they may borrow a higher tier on that cluster. */
export function RequestAccessButton(props: {
  cluster: string;
  /** The lowest tier that the chart lets do it. */
  requiredTier: Tier;
}): JSX.Element | null {
  const { cluster, requiredTier } = props;
  const { status } = useElevation();
  const href = useElevationHref();
  const [isAsking, setAsking] = useState(false);
  const own = status?.own.filter(grant => grant.cluster === cluster) ?? [];
  const pending = own.find(({ state }) => state === 'pending');
  const tiers = status?.offers
    .find(offer => offer.cluster === cluster)
    ?.tiers.filter(({ tier }) =>
      own.every(held => held === pending || isAbove(tier, held.tier)),
    );
  if (!tiers?.length) {
    return null;
  }
  return (
    <Flex align="center" gap="2">
      {pending ? (
        <>
          <ToneIcon tone="waiting" />
          <Text role="status">
            Your request for {pending.tier} on {cluster} is waiting for an
            approver. {href && <Link href={href}>See your requests</Link>}
          </Text>
        </>
      ) : (
        <Button
          size="small"
          variant="secondary"
          iconStart={<RiKey2Line />}
          onPress={() => setAsking(true)}
        >
          {`Ask for access to ${cluster}`}
        </Button>
      )}
      {isAsking && (
        <RequestAccessDialog
          offer={{ cluster, tiers }}
          requiredTier={requiredTier}
          onClose={() => setAsking(false)}
        />
      )}
    </Flex>
  );
}
