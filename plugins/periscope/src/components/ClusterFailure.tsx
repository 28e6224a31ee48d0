import { Alert, Button } from '@backstage/ui';
import { ClusterState } from '@periscope/plugin-periscope-common';
import { RiCloudOffLine, RiLockLine } from '@remixicon/react';

/** Why a cluster that is not `ok` has nothing to show. */
export function ClusterFailure(props: {
  cluster: ClusterState;
  onRetry(): void;
}): JSX.Element {
  const { name, status, message } = props.cluster;
  return status === 'denied' ? (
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
      title={`${name} cannot be reached`}
      description={message}
      customActions={
        <Button size="small" variant="secondary" onPress={props.onRetry}>
          Try again
        </Button>
      }
    />
  );
}
