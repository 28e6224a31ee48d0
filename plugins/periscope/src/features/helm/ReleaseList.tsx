import {
  Card,
  CardBody,
  CardHeader,
  ColumnConfig,
  Flex,
  Text,
} from '@backstage/ui';
import { ClusterReleases } from '@periscope/plugin-periscope-common';
import { EmptyNote } from '../../components/EmptyNote';
import { PagedTable } from '../../components/PagedTable';
import { Sideways } from '../../components/Sideways';
import { ClusterCell, NameCell } from './ReleaseCells';
import { ReleaseNotices } from './ReleaseNotices';
import { ReleaseRow, releaseRows } from './releaseRows';

const COLUMN_WIDTH = 250;

/** The service's releases, with one column for each cluster. */
export function ReleaseList(props: {
  clusters: ClusterReleases[];
  namespace?: string;
  onRetry(): void;
}): JSX.Element {
  const answered = props.clusters.filter(({ status }) => status === 'ok');
  const rows = releaseRows(answered);
  const columns: ColumnConfig<ReleaseRow>[] = [
    {
      id: 'release',
      label: 'Release',
      isRowHeader: true,
      cell: row => <NameCell row={row} />,
    },
    ...answered.map(cluster => ({
      id: `on-${cluster.name}`,
      label: cluster.title,
      cell: (row: ReleaseRow) => <ClusterCell row={row} cluster={cluster} />,
    })),
  ];
  const isAllSeen = props.clusters.every(
    c => c.status === 'ok' && c.denied.length === 0 && c.unchecked === 0,
  );

  return (
    <Card role="region" aria-label="Helm releases">
      <CardHeader>
        <Flex direction="column" gap="1">
          <Text as="h3" variant="title-x-small" weight="bold">
            Helm releases
          </Text>
          <Text color="secondary">
            Those that own this service's workloads, then the others in its
            namespaces.
          </Text>
        </Flex>
      </CardHeader>
      <CardBody>
        <Flex direction="column" gap="4">
          {rows.length > 0 && (
            <Sideways minWidth={COLUMN_WIDTH * columns.length}>
              <PagedTable
                key={columns.map(c => c.id).join()}
                rows={rows}
                columns={columns}
              />
            </Sideways>
          )}
          {rows.length === 0 && isAllSeen && (
            <EmptyNote title="No Helm releases">
              None of this service's workloads was installed by Helm, and its
              namespaces have no other release.
            </EmptyNote>
          )}
          <ReleaseNotices {...props} />
        </Flex>
      </CardBody>
    </Card>
  );
}
