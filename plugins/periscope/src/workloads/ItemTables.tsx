import { Button, Cell, ColumnConfig, Flex } from '@backstage/ui';
import { WorkloadItem } from '@periscope/plugin-periscope-common';
import { RiRestartLine } from '@remixicon/react';
import { useMemo } from 'react';
import { PagedTable } from '../components/PagedTable';
import { Sideways } from '../components/Sideways';
import { TONE_BY_HEALTH } from '../components/ToneIcon';
import { WrappingCell } from '../components/WrappingCell';

type Row = WorkloadItem & { id: string };

/** kubectl prints `<none>` in an empty cell. */
function printed(row: Row, column: string): string {
  const value = row.columns[column];
  return !value || value === '<none>' ? '–' : value;
}

function printedColumn(name: string, width: `${number}%`): ColumnConfig<Row> {
  const cell = (row: Row): JSX.Element => (
    <WrappingCell title={printed(row, name)} />
  );
  return { id: name, label: name, width, cell };
}

function leadingColumns(label: string): ColumnConfig<Row>[] {
  return [
    {
      id: 'name',
      label,
      width: '23%',
      isRowHeader: true,
      cell: ({ name, kind }) => (
        <WrappingCell
          title={name}
          description={kind === 'Pod' ? undefined : kind}
        />
      ),
    },
    {
      id: 'namespace',
      label: 'Namespace',
      width: '12%',
      cell: row => <WrappingCell title={row.namespace} />,
    },
    {
      id: 'status',
      label: 'Status',
      width: '21%',
      cell: ({ status, health, columns, restart }) => (
        <WrappingCell
          tone={TONE_BY_HEALTH[health]}
          title={restart ? `${status} ready` : status}
          description={columns.Schedule}
        />
      ),
    },
  ];
}

const POD_COLUMNS: ColumnConfig<Row>[] = [
  ...leadingColumns('Pod'),
  printedColumn('Ready', '8%'),
  printedColumn('Restarts', '14%'),
  printedColumn('Age', '8%'),
  printedColumn('Node', '14%'),
];

function workloadColumns(
  onRestart: (item: WorkloadItem) => void,
): ColumnConfig<Row>[] {
  return [
    ...leadingColumns('Workload'),
    printedColumn('Images', '22%'),
    printedColumn('Age', '8%'),
    {
      id: 'actions',
      label: 'Actions',
      width: '14%',
      cell: row => (
        <Cell>
          {row.restart && (
            <Button
              size="small"
              variant="secondary"
              iconStart={<RiRestartLine />}
              aria-label={`Restart ${row.kind} ${row.name}`}
              isDisabled={!row.restart.allowed}
              onPress={() => onRestart(row)}
            >
              Restart
            </Button>
          )}
        </Cell>
      ),
    },
  ];
}

/** A cluster's workloads, and below them its pods. */
export function ItemTables(props: {
  items: WorkloadItem[];
  onRestart(item: WorkloadItem): void;
}): JSX.Element {
  const { items, onRestart } = props;
  const columns = useMemo(() => workloadColumns(onRestart), [onRestart]);
  const [workloads, pods] = useMemo(() => {
    const rows = items.map(item => ({
      ...item,
      id: `${item.kind}/${item.namespace}/${item.name}`,
    }));
    const isFailing = (row: Row): number => Number(row.health === 'failing');
    return [
      rows.filter(row => row.kind !== 'Pod'),
      // Failing pods first, or they could hide on a later page.
      rows
        .filter(row => row.kind === 'Pod')
        .sort((a, b) => isFailing(b) - isFailing(a)),
    ];
  }, [items]);

  return (
    <Sideways>
      <Flex direction="column" gap="4">
        {workloads.length > 0 && (
          <PagedTable rows={workloads} columns={columns} />
        )}
        {pods.length > 0 && <PagedTable rows={pods} columns={POD_COLUMNS} />}
      </Flex>
    </Sideways>
  );
}
