import {
  DatabaseService,
  LoggerService,
  resolvePackagePath,
} from '@backstage/backend-plugin-api';
import { Knex } from 'knex';

export function isSqlite(knex: Knex): boolean {
  return knex.client.dialect === 'sqlite3';
}

export async function openDatabase(
  database: DatabaseService,
  logger: LoggerService,
): Promise<Knex> {
  const knex = await database.getClient();
  if (knex.client.config.connection?.filename === ':memory:') {
    logger.warn(
      "Periscope's database is in memory, so the audit history is lost at each restart. " +
        'Set backend.database to PostgreSQL, or to SQLite with a directory.',
    );
  }
  if (isSqlite(knex)) {
    // WAL flushes to disk once per commit instead of several times. FULL is needed, since WAL's default skips that
    // flush too.
    await knex.raw('pragma journal_mode = WAL');
    await knex.raw('pragma synchronous = FULL');
  }
  if (!database.migrations?.skip) {
    await knex.migrate.latest({
      directory: resolvePackagePath(
        '@periscope/plugin-periscope-backend',
        'migrations',
      ),
    });
  }
  await refreshStatistics(knex);
  return knex;
}

/** Lets SQLite pick the best index for a search. PostgreSQL sees to that itself. */
export async function refreshStatistics(knex: Knex): Promise<void> {
  if (isSqlite(knex)) {
    await knex.raw('pragma optimize = 0x10012');
  }
}
