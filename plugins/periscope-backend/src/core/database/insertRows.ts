import { Knex } from 'knex';
import { isSqlite } from './openDatabase';

/** Keyed by the client's configuration, which its transactions share. */
const jsonEachByConfig = new WeakMap<object, string>();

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
    ? `${columns.map(column => `value ->> '${column}'`).join(', ')} from ${await jsonEach(knex)}(?)`
    : `${names} from json_populate_recordset(null::${table}, ?)`;
  await knex.raw(`insert into ${table} (${names}) select ${source}`, [
    JSON.stringify(rows),
  ]);
}

/** `jsonb_each` is three times as fast, but a portal's lock file may hold a SQLite that is too old to have it. */
async function jsonEach(knex: Knex): Promise<string> {
  const { config } = knex.client;
  const name =
    jsonEachByConfig.get(config) ??
    (await knex.raw(`select 1 from jsonb_each('[]')`).then(
      () => 'jsonb_each',
      () => 'json_each',
    ));
  jsonEachByConfig.set(config, name);
  return name;
}
