import { ColumnConfig, Table, useTable } from '@backstage/ui';

const PAGE_SIZE = 20;

/** A table that gets page controls only when it needs them. */
export function PagedTable<Row extends { id: string }>(props: {
  rows: Row[];
  columns: ColumnConfig<Row>[];
}): JSX.Element {
  const { tableProps } = useTable({
    mode: 'complete',
    data: props.rows,
    paginationOptions:
      props.rows.length > PAGE_SIZE
        ? { pageSize: PAGE_SIZE, showPageSizeOptions: false }
        : { type: 'none' },
  });
  return <Table {...tableProps} columnConfig={props.columns} />;
}
