import {
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { parseObject } from '../util/json/exactJson';
import { Columns, columnsOf } from './workloadKinds';

/** What `Reader.row` gave: an object, with what kubectl prints of it if the server makes Tables of its kind. */
export function parseRow(bytes: Uint8Array): {
  object: JsonMap;
  columns?: Columns;
} {
  const table = parseObject(bytes);
  const [row] = mapsAt(table, 'rows');
  if (table.kind !== 'Table' || !Array.isArray(row?.cells)) {
    return { object: table };
  }
  const names = mapsAt(table, 'columnDefinitions').map(column => ({
    name: textAt(column, 'name') ?? '',
  }));
  return { object: mapAt(row, 'object'), columns: columnsOf(names, row.cells) };
}
