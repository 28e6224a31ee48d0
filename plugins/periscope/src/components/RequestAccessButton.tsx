import { Button, Flex, Text } from '@backstage/ui';
import { isAbove, Tier } from '@periscope/plugin-periscope-common';
import { RiKey2Line } from '@remixicon/react';
import { useState } from 'react';
import { useElevation } from '../hooks/useElevation';
import { useElevationHref } from '../hooks/useElevationHref';
import { Link } from './links';
import { RequestAccessDialog } from './RequestAccessDialog';
import { ToneIcon } from './ToneIcon';

/** Goes beside something that the user may not do. Renders nothing unless they may request a higher tier on that cluster. */
export function RequestAccessButton(props: {
  cluster: string;
  /** The lowest tier that would help. The dialog preselects it. */
  requiredTier: Tier;
}): JSX.Element | null {
  const { cluster, requiredTier } = props;
  const { status } = useElevation();
  const href = useElevationHref();
  const [isDialogOpen, setDialogOpen] = useState(false);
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
          onPress={() => setDialogOpen(true)}
        >
          {`Request access to ${cluster}`}
        </Button>
      )}
      {isDialogOpen && (
        <RequestAccessDialog
          offer={{ cluster, tiers }}
          requiredTier={requiredTier}
          onClose={() => setDialogOpen(false)}
        />
      )}
    </Flex>
  );
}
