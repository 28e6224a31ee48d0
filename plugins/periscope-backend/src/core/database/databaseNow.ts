import { Knex } from 'knex';
import { isSqlite } from './openDatabase';

/** Milliseconds since 1970 by the database's clock, which is the only one that all replicas share. */
export function databaseNow(knex: Knex, plusMs = 0): Knex.Raw<number> {
  const seconds = isSqlite(knex)
    ? `(julianday('now') - 2440587.5) * 86400`
    : 'extract(epoch from clock_timestamp())';
  return knex.raw(`cast(${seconds} * 1000 + ? as bigint)`, [plusMs]);
}
