import { Button, Card, CardBody, CardHeader, Flex, Text } from '@backstage/ui';
import {
  ClusterOverview,
  ClusterSummary,
} from '@periscope/plugin-periscope-common';
import { ReactNode, useCallback, useState } from 'react';
import { AccessBadge } from '../../components/AccessBadge';
import { ClusterFailure } from '../../components/ClusterFailure';
import { ConnectionCheckList } from '../../components/ConnectionCheckList';
import { Link } from '../../components/links';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { useClients } from '../../hooks/useClients';
import { usePolling } from '../../hooks/usePolling';

/** Each answer lists every pod of the cluster. */
const POLL_INTERVAL_MS = 120_000;

const REACHED: Record<ClusterSummary['backend'], string> = {
  'in-cluster': 'where the portal runs',
  kubeconfig: 'reached by a kubeconfig',
  token: 'reached with a token',
  eks: 'reached through EKS',
  agent: 'reached through its agent',
  module: "reached with a backend module's credential",
};

export function ClusterTile(props: {
  cluster: ClusterSummary;
  href: string;
  /** Shown above the cluster's state. */
  children?: ReactNode;
  onRetry(): void;
}): JSX.Element {
  const { cluster, href, onRetry } = props;
  return (
    <Card role="region" aria-label={`Cluster ${cluster.name}`}>
      <CardHeader>
        <Flex align="center" justify="between" gap="3">
          <Link href={href} variant="title-x-small" weight="bold">
            {cluster.title}
          </Link>
          <AccessBadge cluster={cluster} />
        </Flex>
      </CardHeader>
      <CardBody>
        <Flex direction="column" gap="3">
          {props.children}
          {cluster.status === 'ok' ? (
            <Overview cluster={cluster} />
          ) : (
            <ClusterFailure cluster={cluster} onRetry={onRetry} />
          )}
        </Flex>
      </CardBody>
    </Card>
  );
}

function podsInWords({ pods }: ClusterOverview): [Tone, string] {
  if (!pods) {
    return ['denied', 'You may not list pods across the cluster'];
  }
  const all = `${pods.isTruncated ? 'the first ' : ''}${pods.total} pods`;
  return pods.failing > 0
    ? ['bad', `${pods.failing} of ${all} failing`]
    : ['good', `None of ${all} failing`];
}

function Overview({
  cluster: { name, backend, source },
}: {
  cluster: ClusterSummary;
}): JSX.Element {
  const clients = useClients();
  const { value, failure } = usePolling(
    useCallback(
      (signal: AbortSignal) => clients.clusters.overview(name, signal),
      [clients, name],
    ),
    POLL_INTERVAL_MS,
  );
  const [isCheckShown, setCheckShown] = useState(false);
  const lines: Array<[Tone, string]> = [
    ['good', value ? `Reachable, Kubernetes ${value.version}` : 'Reachable'],
    value && !failure
      ? podsInWords(value)
      : ['neutral', failure?.message ?? 'Counting pods…'],
  ];
  return (
    <Flex direction="column" gap="3">
      {lines.map(([tone, words], index) => (
        <Flex key={index} gap="2">
          <ToneIcon tone={tone} />
          <Text>{words}</Text>
        </Flex>
      ))}
      <Flex align="center" justify="between">
        <Text color="secondary">
          From {source === 'config' ? 'app-config' : 'the catalog'},{' '}
          {REACHED[backend]}
        </Text>
        <Button
          variant="secondary"
          aria-expanded={isCheckShown}
          onPress={() => setCheckShown(!isCheckShown)}
        >
          Check connection
        </Button>
      </Flex>
      {isCheckShown && <ConnectionCheckList cluster={name} />}
    </Flex>
  );
}
