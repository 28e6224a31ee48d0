import { Alert, Button, Flex } from '@backstage/ui';
import { ClusterState } from '@periscope/plugin-periscope-common';
import { RiCloudOffLine, RiLockLine } from '@remixicon/react';
import { ConnectionCheckList } from './ConnectionCheckList';
import { RequestAccessButton } from './RequestAccessButton';

/** Why a cluster that is not `ok` has nothing to show. */
export function ClusterFailure(props: {
  cluster: ClusterState;
  /** The service's, if it has one. */
  namespace?: string;
  onRetry(): void;
}): JSX.Element {
  const { name, status, message, hasAccess, isBusy } = props.cluster;
  const alert =
    status === 'denied' ? (
      <Alert
        status="warning"
        icon={<RiLockLine />}
        title={`You do not have access to ${name}`}
        description={message}
      />
    ) : (
      <Alert
        status="danger"
        icon={<RiCloudOffLine />}
        title={isBusy ? `${name} is busy` : `${name} cannot be reached`}
        description={message}
        customActions={
          <Button size="small" variant="secondary" onPress={props.onRetry}>
            Try again
          </Button>
        }
      />
    );
  return (
    <Flex direction="column" gap="3">
      {alert}
      {status === 'denied' && (
        <RequestAccessButton
          cluster={name}
          requiredTier={hasAccess ? 'write' : 'read'}
        />
      )}
      {hasAccess && !isBusy && (
        <ConnectionCheckList cluster={name} namespace={props.namespace} />
      )}
    </Flex>
  );
}
