import {
  Button,
  Cell,
  ColumnConfig,
  Flex,
  Link,
  Table,
  Text,
} from '@backstage/ui';
import { RiCornerDownRightLine, RiRestartLine } from '@remixicon/react';
import { useEffect, useState } from 'react';
import { ageOf } from '../components/ageOf';
import { Sideways } from '../components/Sideways';
import { TONE_BY_HEALTH } from '../components/ToneIcon';
import { WrappingCell } from '../components/WrappingCell';
import { RestartDialog } from './actions/confirmDialogs';
import { ItemRow } from './itemRows';
import styles from './ItemTable.module.css';
import { focusOn, useWorkloadsLocation } from './useWorkloadsLocation';

/** Beyond this, only the rows in view are drawn. */
const MAX_DRAWN_ROWS = 60;

/** Shown elsewhere in the row; or, like a time in words, soon untrue on a page that is not reloaded. */
const LEFT_OUT =
  /^(Name|Age|Status|Data|Selector|Containers|Suspend|Active|Last Schedule|Duration|IP|Nominated Node|Readiness Gates|Up-to-date|Available|Desired|Current|VolumeMode|Volume|MinPods|MaxPods|Replicas)$/;

/** The rest of what kubectl prints, a custom resource's printer columns included. */
function factsOf({
  kind,
  status,
  columns,
}: Pick<ItemRow, 'kind' | 'status' | 'columns'>): string {
  return Object.entries(columns)
    .filter(
      ([name, value]) =>
        !LEFT_OUT.test(name) &&
        value &&
        value !== status &&
        !/^<(none|unset)>$/.test(value),
    )
    .filter(([name]) => !(kind === 'DaemonSet' && name === 'Ready'))
    .map(([name, value]) =>
      name === 'Images'
        ? value
        : `${name} ${value.replace(/ \(.* ago\)$/, '')}`,
    )
    .join(' · ');
}

export function statusInWords(status: string): string {
  return /^\d+\/\d+$/.test(status) ? `${status} ready` : status;
}

function NameCell({
  cluster,
  row,
}: {
  cluster: string;
  row: ItemRow;
}): JSX.Element {
  const { hrefOf } = useWorkloadsLocation();
  return (
    <Cell>
      <Flex gap="1" style={{ paddingLeft: Math.max(0, row.depth - 1) * 20 }}>
        {row.depth > 0 && (
          <RiCornerDownRightLine
            size={16}
            color="var(--bui-fg-secondary)"
            style={{ flexShrink: 0 }}
            aria-hidden
          />
        )}
        <Flex
          direction="column"
          align="start"
          gap="0.5"
          style={{ overflowWrap: 'anywhere' }}
        >
          <Link
            href={hrefOf(focusOn(cluster, row))}
            aria-label={`${row.kind} ${row.name}`}
          >
            {row.name}
          </Link>
          {!(row.kind === 'Pod' && row.depth > 0) && (
            <Text color="secondary">{row.kind}</Text>
          )}
        </Flex>
      </Flex>
    </Cell>
  );
}

function Age({ time }: { time: string }): JSX.Element {
  const [, setNow] = useState(0);
  useEffect(() => {
    const timer = window.setInterval(() => setNow(Date.now()), 30_000);
    return () => window.clearInterval(timer);
  }, []);
  return <Text>{ageOf(time)}</Text>;
}

export function ItemTable({
  cluster,
  rows,
}: {
  cluster: string;
  rows: ItemRow[];
}): JSX.Element {
  const [restarting, setRestarting] = useState<ItemRow>();
  const [columns] = useState((): ColumnConfig<ItemRow>[] => [
    {
      id: 'name',
      label: 'Name',
      width: '27%',
      isRowHeader: true,
      cell: row => <NameCell cluster={cluster} row={row} />,
    },
    {
      id: 'namespace',
      label: 'Namespace',
      width: '10%',
      cell: row => <WrappingCell title={row.namespace || '–'} />,
    },
    {
      id: 'status',
      label: 'Status',
      width: '17%',
      cell: row => (
        <WrappingCell
          tone={TONE_BY_HEALTH[row.health]}
          title={statusInWords(row.status)}
        />
      ),
    },
    {
      id: 'details',
      label: 'Details',
      width: '24%',
      cell: row => <WrappingCell title={factsOf(row) || '–'} />,
    },
    {
      id: 'created',
      label: 'Created',
      width: '11%',
      cell: row => (
        <Cell>
          <Age time={row.createdAt} />
        </Cell>
      ),
    },
    {
      id: 'actions',
      label: 'Actions',
      width: '11%',
      cell: row => (
        <Cell>
          {row.restart && (
            <Button
              size="small"
              variant="secondary"
              iconStart={<RiRestartLine />}
              aria-label={`Restart ${row.kind} ${row.name}`}
              isDisabled={!row.restart.allowed}
              onPress={() => setRestarting(row)}
            >
              Restart
            </Button>
          )}
        </Cell>
      ),
    },
  ]);
  const isLong = rows.length > MAX_DRAWN_ROWS;
  return (
    <Sideways minWidth={1000}>
      <Table
        key={String(isLong)}
        columnConfig={columns}
        data={rows}
        pagination={{ type: 'none' }}
        virtualized={isLong && { rowHeight: 64 }}
        className={isLong ? styles.long : undefined}
      />
      {restarting && (
        <RestartDialog
          focus={focusOn(cluster, restarting)}
          onClose={() => setRestarting(undefined)}
        />
      )}
    </Sideways>
  );
}
