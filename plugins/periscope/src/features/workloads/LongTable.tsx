import { memo, useState } from 'react';
import { ItemColumn } from './itemColumns';
import { ItemRow } from './itemRows';
import styles from './LongTable.module.css';

const ROW_HEIGHT = 64;
/** On each side, for a scroll that is ahead of the page's script. */
const SPARE_ROWS = 8;

const Cells = memo(
  ({ columns, row }: { columns: ItemColumn[]; row: ItemRow }) => (
    <>
      {columns.map(({ id, content }) => (
        <td
          key={id}
          role={id === 'name' ? 'rowheader' : undefined}
          className={styles.cell}
        >
          <div className={styles.content} style={{ height: ROW_HEIGHT - 1 }}>
            {content(row)}
          </div>
        </td>
      ))}
    </>
  ),
);

/**
 * Draws only the rows in view. Backstage's table, even when `virtualized`, builds every row that it is given, and
 * draws all that it shows again when one changes.
 */
export function LongTable({
  columns,
  rows,
}: {
  columns: ItemColumn[];
  rows: ItemRow[];
}): JSX.Element {
  const [topRow, setTopRow] = useState(0);
  const inView = Math.ceil((window.innerHeight * 0.7) / ROW_HEIGHT);
  const count = Math.min(rows.length, inView + 2 * SPARE_ROWS);
  const first = Math.max(0, Math.min(topRow - SPARE_ROWS, rows.length - count));
  const room = (forRows: number): JSX.Element => (
    <tr aria-hidden style={{ height: forRows * ROW_HEIGHT }} />
  );
  return (
    <div
      className={styles.scroller}
      onScroll={({ currentTarget }) =>
        setTopRow(Math.floor(currentTarget.scrollTop / ROW_HEIGHT))
      }
    >
      <table
        className={styles.table}
        aria-label="Objects"
        aria-rowcount={rows.length + 1}
      >
        <thead>
          <tr aria-rowindex={1}>
            {columns.map(({ id, label, width }) => (
              <th
                key={id}
                className={styles.head}
                style={{ width: typeof width === 'number' ? width : undefined }}
              >
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {room(first)}
          {rows.slice(first, first + count).map((row, index) => (
            <tr key={row.id} aria-rowindex={first + index + 2}>
              <Cells columns={columns} row={row} />
            </tr>
          ))}
          {room(rows.length - first - count)}
        </tbody>
      </table>
    </div>
  );
}
