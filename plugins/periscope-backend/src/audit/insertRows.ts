import { Knex } from 'knex';
import { isSqlite } from './openAuditDatabase';

/** Inserts any number of rows by one short statement, which takes a fraction of the time of one with a value for each. */
export async function insertRows(
  knex: Knex,
  table: string,
  columns: readonly string[],
  rows: object[],
): Promise<void> {
  if (rows.length === 0) {
    return;
  }
  const names = columns.join(', ');
  const source = isSqlite(knex)
    ? `${columns.map(column => `value ->> '${column}'`).join(', ')} from jsonb_each(?)`
    : `${names} from json_populate_recordset(null::${table}, ?)`;
  await knex.raw(`insert into ${table} (${names}) select ${source}`, [
    JSON.stringify(rows),
  ]);
}
