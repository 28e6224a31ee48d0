import { RootConfigService } from '@backstage/backend-plugin-api';

const SUPPORTED_CLIENTS = ['pg', 'better-sqlite3', 'sqlite3'];
/** In the order in which Backstage's DatabaseManager reads them. */
const CLIENT_KEYS = [
  'backend.database.plugin.periscope.client',
  'backend.database.client',
];

/** Says what is needed if app-config gives Periscope a database that it cannot use. It makes no connection. */
export function unsupportedDatabase(
  config: RootConfigService,
): string | undefined {
  const key = CLIENT_KEYS.find(candidate => config.has(candidate));
  // A portal that configures no database gets SQLite in memory.
  const client = key && config.getString(key);
  if (!client || SUPPORTED_CLIENTS.includes(client)) {
    return undefined;
  }
  const product = client.startsWith('mysql') ? 'MySQL' : 'this database';
  return (
    `Periscope does not support ${product} (${key} is ${JSON.stringify(client)}). It needs PostgreSQL or SQLite. ` +
    'Other plugins can keep their database: under backend.database.plugin.periscope, set client to pg or ' +
    'better-sqlite3, and give Periscope a connection of its own.'
  );
}
