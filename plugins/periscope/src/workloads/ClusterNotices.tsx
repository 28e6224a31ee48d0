import { Alert, Flex, Text } from '@backstage/ui';
import { ClusterWorkloads } from '@periscope/plugin-periscope-common';
import { RiLockLine } from '@remixicon/react';

/** What a cluster's tables leave out, and why their controls are disabled. */
export function ClusterNotices(props: {
  cluster: ClusterWorkloads;
}): JSX.Element {
  const { deniedKinds, truncatedKinds, items } = props.cluster;
  const [whyNoRestart] = items.flatMap(({ restart }) =>
    restart?.allowed === false ? [restart.reason] : [],
  );
  const someMayRestart = items.some(({ restart }) => restart?.allowed);
  return (
    <>
      {deniedKinds.length > 0 && (
        <Alert
          status="warning"
          icon={<RiLockLine />}
          title={`Not shown: ${deniedKinds.join(', ')}`}
          description="You may not list these kinds here. If you need them, ask your platform team."
        />
      )}
      {truncatedKinds.length > 0 && (
        <Alert
          status="info"
          icon
          title={`Only partly shown: ${truncatedKinds.join(', ')}`}
          description="There are too many to list. Narrow the service's label selector, or give it a namespace."
        />
      )}
      {whyNoRestart && (
        <Flex align="center" gap="2" role="note">
          <RiLockLine
            size={16}
            color="var(--bui-fg-secondary)"
            style={{ flexShrink: 0 }}
            aria-hidden
          />
          <Text color="secondary">
            {someMayRestart
              ? 'You cannot restart some of these.'
              : 'You cannot restart here.'}{' '}
            {whyNoRestart}
          </Text>
        </Flex>
      )}
    </>
  );
}
