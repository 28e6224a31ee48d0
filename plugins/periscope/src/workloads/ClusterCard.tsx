import { Card, CardBody, CardHeader, Flex, Text } from '@backstage/ui';
import {
  ClusterWorkloads,
  ServiceScope,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { AccessBadge } from '../components/AccessBadge';
import { ClusterFailure } from '../components/ClusterFailure';
import { EmptyNote } from '../components/EmptyNote';
import { ClusterNotices } from './ClusterNotices';
import { ItemTables } from './ItemTables';
import { RestartDialog } from './RestartDialog';

interface ClusterCardProps {
  cluster: ClusterWorkloads;
  scope: ServiceScope;
  /** The cluster should be asked again. */
  onChange(): void;
}

export function ClusterCard(props: ClusterCardProps): JSX.Element {
  const { name, title } = props.cluster;
  const [restarting, setRestarting] = useState<WorkloadItem>();
  return (
    <Card role="region" aria-label={`Cluster ${name}`}>
      <CardHeader>
        <Flex align="center" justify="between" gap="3">
          <Flex align="baseline" gap="2">
            <Text as="h3" variant="title-x-small" weight="bold">
              {title}
            </Text>
            {title.toLowerCase() !== name && (
              <Text color="secondary">{name}</Text>
            )}
          </Flex>
          <AccessBadge cluster={props.cluster} />
        </Flex>
      </CardHeader>
      <CardBody>
        <ClusterContent {...props} onRestart={setRestarting} />
      </CardBody>
      {restarting && (
        <RestartDialog
          cluster={name}
          item={restarting}
          onClose={() => setRestarting(undefined)}
          onRestarted={props.onChange}
        />
      )}
    </Card>
  );
}

function ClusterContent(
  props: ClusterCardProps & { onRestart(item: WorkloadItem): void },
): JSX.Element {
  const { cluster, scope, onChange, onRestart } = props;
  if (cluster.status !== 'ok') {
    return (
      <ClusterFailure
        cluster={cluster}
        namespace={scope.namespace}
        onRetry={onChange}
      />
    );
  }
  return (
    <Flex direction="column" gap="4">
      <ClusterNotices cluster={cluster} />
      {cluster.items.length > 0 ? (
        <ItemTables items={cluster.items} onRestart={onRestart} />
      ) : (
        <EmptyNote title="Nothing of this service runs here">
          No workload or pod in{' '}
          {scope.namespace
            ? `the namespace ${scope.namespace}`
            : 'any namespace'}{' '}
          matches <code>{scope.labelSelector}</code>. If the service is deployed
          on this cluster, put those labels on its workloads and their pod
          templates.
        </EmptyNote>
      )}
    </Flex>
  );
}
