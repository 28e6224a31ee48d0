import { Card, CardBody, Cell, ColumnConfig, Flex, Table } from '@backstage/ui';
import {
  ClusterSummary,
  HelmRelease,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { ageOf } from '../../components/ageOf';
import { EmptyNote } from '../../components/EmptyNote';
import { Link } from '../../components/links';
import { PolledScreen } from '../../components/PolledScreen';
import { Sideways } from '../../components/Sideways';
import { WrappingCell } from '../../components/WrappingCell';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { usePages } from '../../hooks/usePages';
import { usePolling } from '../../hooks/usePolling';
import { ReleaseNotices } from './ReleaseNotices';
import { ReleasePage } from './ReleasePage';
import { chartOf, toneOf } from './releaseWords';
import { useHelmLocation } from './useHelmLocation';

const POLL_INTERVAL_MS = 30_000;
const PAGE_SIZE = 50;

type Row = HelmRelease & { id: string; href: string };

const COLUMNS: ColumnConfig<Row>[] = [
  {
    id: 'name',
    label: 'Release',
    isRowHeader: true,
    cell: ({ name, href }) => (
      <Cell>
        <Link href={href}>{name}</Link>
      </Cell>
    ),
  },
  {
    id: 'namespace',
    label: 'Namespace',
    cell: ({ namespace, storageNamespace }) => (
      <WrappingCell
        title={namespace}
        description={
          namespace === storageNamespace
            ? undefined
            : `Stored in ${storageNamespace}`
        }
      />
    ),
  },
  {
    id: 'status',
    label: 'Status',
    cell: row => (
      <WrappingCell
        tone={toneOf(row)}
        title={row.status}
        description={`Revision ${row.revision}`}
      />
    ),
  },
  {
    id: 'chart',
    label: 'Chart',
    cell: row => (
      <WrappingCell
        title={chartOf(row)}
        description={row.appVersion && `App ${row.appVersion}`}
      />
    ),
  },
  {
    id: 'updated',
    label: 'Updated',
    cell: ({ updated }) => (
      <WrappingCell title={updated ? ageOf(updated) : '–'} />
    ),
  },
];

/** Every release of one cluster. */
export function ClusterReleases({
  cluster,
}: {
  cluster: ClusterSummary;
}): JSX.Element {
  const clients = useClients();
  const { release, hrefOf } = useHelmLocation();
  const { cursor, controls } = usePages(['Previous', 'Next']);
  const { name } = cluster;
  const load = useCallback(
    (signal: AbortSignal) =>
      clients.helm.clusterReleases(name, { limit: PAGE_SIZE, cursor }, signal),
    [clients, name, cursor],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  useOnGrantChange(polled.refresh);
  if (release) {
    return (
      <ReleasePage
        key={JSON.stringify(release)}
        release={release}
        service={{ scope: { labelSelector: '' }, clusters: [] }}
      />
    );
  }
  return (
    <PolledScreen
      polled={polled}
      subject="Helm releases"
      loadingLabel="Reading the releases…"
    >
      {({ items, problems, denied, nextCursor }) => (
        <Card role="region" aria-label="Helm releases">
          <CardBody>
            <Flex direction="column" gap="4" py="2">
              {items.length > 0 && (
                <Sideways>
                  <Table
                    columnConfig={COLUMNS}
                    data={items
                      .map(item => ({
                        ...item,
                        href: hrefOf({ ...item, cluster: name }),
                      }))
                      .map(row => ({ ...row, id: row.href }))}
                    pagination={{ type: 'none' }}
                  />
                </Sideways>
              )}
              {items.length + problems.length + denied.length === 0 && (
                <EmptyNote title="No Helm releases">
                  Helm has installed nothing on this cluster.
                </EmptyNote>
              )}
              <ReleaseNotices
                clusters={[
                  {
                    ...cluster,
                    status: 'ok',
                    items: [],
                    labelled: [],
                    namespaces: [],
                    unchecked: 0,
                    problems,
                    denied,
                  },
                ]}
                onRetry={polled.refresh}
              />
            </Flex>
            {controls(nextCursor)}
          </CardBody>
        </Card>
      )}
    </PolledScreen>
  );
}
