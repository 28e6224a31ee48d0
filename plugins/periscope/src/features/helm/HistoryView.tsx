import { Button, Cell, ColumnConfig, Flex, Table } from '@backstage/ui';
import { HelmRevision } from '@periscope/plugin-periscope-common';
import { useCallback, useState } from 'react';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { ageOf } from '../../components/ageOf';
import { Link } from '../../components/links';
import { PolledScreen } from '../../components/PolledScreen';
import { Sideways } from '../../components/Sideways';
import { WrappingCell } from '../../components/WrappingCell';
import { useClients } from '../../hooks/useClients';
import { usePages } from '../../hooks/usePages';
import { usePolling } from '../../hooks/usePolling';
import { UnreadableNotice } from './ReleaseNotices';
import { chartOf, toneOf } from './releaseWords';
import { RollbackDialog } from './RollbackDialog';
import { useHelmLocation } from './useHelmLocation';

const POLL_INTERVAL_MS = 15_000;
const PAGE_SIZE = 20;

const WHEN = new Intl.DateTimeFormat(undefined, {
  dateStyle: 'medium',
  timeStyle: 'short',
});

type Row = HelmRevision & { id: number };

const FACT_COLUMNS: ColumnConfig<Row>[] = [
  {
    id: 'status',
    label: 'Status',
    width: '15%',
    cell: row => <WrappingCell tone={toneOf(row)} title={row.status} />,
  },
  {
    id: 'chart',
    label: 'Chart',
    width: '16%',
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
    width: '21%',
    cell: ({ updated }) =>
      updated ? (
        <WrappingCell
          title={ageOf(updated)}
          description={WHEN.format(new Date(updated))}
        />
      ) : (
        <WrappingCell title="–" />
      ),
  },
  {
    id: 'description',
    label: 'Description',
    width: '18%',
    cell: row => <WrappingCell title={row.description} />,
  },
];

export function HistoryView(props: {
  release: ReleaseRef;
  latest: number;
}): JSX.Element {
  const { release, latest } = props;
  const clients = useClients();
  const { hrefOf } = useHelmLocation();
  const { cursor, controls } = usePages();
  const load = useCallback(
    (signal: AbortSignal) =>
      clients.helm.history(release, { limit: PAGE_SIZE, cursor }, signal),
    [clients, release, cursor],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  const [rollingBack, setRollingBack] = useState<HelmRevision>();
  const oldest = polled.value?.revisions.at(-1);

  const columns: ColumnConfig<Row>[] = [
    {
      id: 'revision',
      label: 'Revision',
      width: '11%',
      isRowHeader: true,
      cell: ({ revision }) => (
        <Cell>
          <Link
            href={hrefOf(release, { view: 'values', revision })}
            aria-label={`Revision ${revision}`}
          >
            {revision}
          </Link>
        </Cell>
      ),
    },
    ...FACT_COLUMNS,
    {
      id: 'actions',
      label: 'Actions',
      width: '19%',
      cell: row => (
        <Cell>
          <Flex align="center" gap="3">
            <Link
              href={hrefOf(release, {
                view: 'compare',
                revision: row.revision,
              })}
              aria-label={`Changes in revision ${row.revision}`}
              style={{
                visibility: row.revision === oldest ? 'hidden' : undefined,
              }}
            >
              Changes
            </Link>
            {row.revision !== latest && (
              <Button
                size="small"
                variant="secondary"
                aria-label={`Roll back to revision ${row.revision}`}
                onPress={() => setRollingBack(row)}
              >
                Roll back…
              </Button>
            )}
          </Flex>
        </Cell>
      ),
    },
  ];
  return (
    <PolledScreen
      polled={polled}
      subject="history"
      loadingLabel="Reading the history…"
    >
      {({ items, problems, nextCursor }) => (
        <>
          <UnreadableNotice cluster={release.cluster} problems={problems} />
          {items.length > 0 && (
            <Sideways>
              <Table
                columnConfig={columns}
                data={items.map(item => ({ ...item, id: item.revision }))}
                pagination={{ type: 'none' }}
              />
            </Sideways>
          )}
          {controls(nextCursor)}
          {rollingBack && (
            <RollbackDialog
              release={release}
              target={rollingBack}
              latest={latest}
              onClose={() => setRollingBack(undefined)}
            />
          )}
        </>
      )}
    </PolledScreen>
  );
}
