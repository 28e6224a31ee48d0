import { Cell, Table, useBreakpoint } from '@backstage/ui';
import { Usage } from '@periscope/plugin-periscope-common';
import { useMemo, useState } from 'react';
import { Sideways } from '../../components/Sideways';
import { RestartDialog } from './actions/restart';
import { ItemColumn, itemColumns, Usages } from './itemColumns';
import { ItemRow } from './itemRows';
import { LongTable } from './LongTable';
import { focusOn } from './useWorkloadsLocation';

/** Beyond this, only the rows in view are drawn. */
const MAX_DRAWN_ROWS = 60;

function ShortTable({
  columns,
  rows,
}: {
  columns: ItemColumn[];
  rows: ItemRow[];
}): JSX.Element {
  const config = useMemo(
    () =>
      columns.map(({ content, ...column }) => ({
        ...column,
        isRowHeader: column.id === 'name',
        cell: (row: ItemRow) => <Cell>{content(row)}</Cell>,
      })),
    [columns],
  );
  return (
    <Table columnConfig={config} data={rows} pagination={{ type: 'none' }} />
  );
}

export function ItemTable({
  cluster,
  rows,
  usages,
}: {
  cluster: string;
  rows: ItemRow[];
  /** By row. */
  usages: Map<string, Usage>;
}): JSX.Element {
  const [restarting, setRestarting] = useState<ItemRow>();
  const hasUsage = usages.size > 0;
  // On a laptop both would push Restart out of sight. The drawer has the age too.
  const hasAge = useBreakpoint().up('xl') || !hasUsage;
  const columns = useMemo(
    () => itemColumns(cluster, { hasUsage, hasAge }, setRestarting),
    [cluster, hasUsage, hasAge],
  );
  const Rows = rows.length > MAX_DRAWN_ROWS ? LongTable : ShortTable;
  return (
    <Sideways minWidth={hasUsage && hasAge ? 1100 : 970}>
      <Usages.Provider value={usages}>
        <Rows columns={columns} rows={rows} />
      </Usages.Provider>
      {restarting && (
        <RestartDialog
          focus={focusOn(cluster, restarting)}
          onClose={() => setRestarting(undefined)}
        />
      )}
    </Sideways>
  );
}
