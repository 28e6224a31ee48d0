import {
  Card,
  CardBody,
  CardHeader,
  Flex,
  Skeleton,
  Text,
} from '@backstage/ui';
import { ServiceScope } from '@periscope/plugin-periscope-common';
import { useMemo } from 'react';
import { AccessBadge } from '../../components/AccessBadge';
import { ClusterFailure } from '../../components/ClusterFailure';
import { EmptyNote } from '../../components/EmptyNote';
import { ClusterNotices } from './ClusterNotices';
import { itemRows } from './itemRows';
import { ItemTable } from './ItemTable';
import { Problems } from './problems/Problems';
import { usageByItem } from './usage/usageByItem';
import { Workloads } from './useWorkloads';
import { useWorkloadsLocation } from './useWorkloadsLocation';

interface ClusterCardProps {
  cluster: Workloads['clusters'][0];
  scope: ServiceScope;
  onRetry(): void;
}

export function ClusterCard(props: ClusterCardProps): JSX.Element {
  const { name, title } = props.cluster;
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
          <AccessBadge
            cluster={props.cluster}
            namespace={props.scope.namespace}
          />
        </Flex>
      </CardHeader>
      <CardBody>
        <ClusterContent {...props} />
      </CardBody>
    </Card>
  );
}

function ClusterContent({
  cluster,
  scope,
  onRetry,
}: ClusterCardProps): JSX.Element {
  const { filter, sort } = useWorkloadsLocation();
  const rows = useMemo(
    () => itemRows(cluster.items, filter, sort),
    [cluster.items, filter, sort],
  );
  const usages = useMemo(
    () => usageByItem(cluster.items, cluster.usage),
    [cluster.items, cluster.usage],
  );
  if (cluster.status !== 'ok') {
    return (
      <ClusterFailure
        cluster={cluster}
        namespace={scope.namespace}
        onRetry={onRetry}
      />
    );
  }
  if (cluster.isWaiting) {
    return (
      <Flex direction="column" gap="3" py="2">
        <Text color="secondary">Waiting for {cluster.name}…</Text>
        <Skeleton width="100%" height={24} />
      </Flex>
    );
  }
  return (
    <Flex direction="column" gap="4">
      <Problems cluster={cluster.name} problems={cluster.problems} />
      {rows.length > 0 && (
        <ItemTable cluster={cluster.name} rows={rows} usages={usages} />
      )}
      {rows.length === 0 && cluster.items.length > 0 && (
        <Text color="secondary">Nothing here matches the filter.</Text>
      )}
      {cluster.items.length === 0 && !scope.labelSelector && (
        <Text color="secondary">There are none.</Text>
      )}
      {cluster.items.length === 0 && scope.labelSelector && (
        <EmptyNote title="Nothing of this service runs here">
          No object in {scope.namespaces?.join(' or ') ?? 'any namespace'}{' '}
          matches <code>{scope.labelSelector}</code>. If the service is deployed
          on this cluster, put those labels on its workloads.
        </EmptyNote>
      )}
      <ClusterNotices cluster={cluster} />
    </Flex>
  );
}
