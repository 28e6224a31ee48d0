import { mockServices } from '@backstage/backend-test-utils';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { unsupportedDatabase } from './unsupportedDatabase';

const verdictOn = database =>
  unsupportedDatabase(
    mockServices.rootConfig({ data: { backend: { database } } }),
  );
const own = client => ({ plugin: { periscope: { client } } });

describe('unsupportedDatabase', () => {
  it.each([
    undefined,
    { client: 'pg' },
    { client: 'better-sqlite3' },
    { client: 'mysql2', ...own('pg') },
    { client: 'pg', plugin: { catalog: { client: 'mysql2' } } },
  ])('accepts %j', database => {
    expect(verdictOn(database)).toBeUndefined();
  });

  it.each([
    [{ client: 'mysql' }, 'MySQL (backend.database.client is "mysql")'],
    [{ client: 'mysql2' }, 'MySQL (backend.database.client is "mysql2")'],
    [
      { client: 'pg', ...own('mysql2') },
      'MySQL (backend.database.plugin.periscope.client is "mysql2")',
    ],
    [{ client: 'mssql' }, 'this database (backend.database.client is "mssql")'],
  ])('names the cause and the remedy for %j', (database, cause) => {
    const message = verdictOn(database);
    expect(message).toContain(`does not support ${cause}`);
    expect(message).toContain('It needs PostgreSQL or SQLite');
    expect(message).toContain('under backend.database.plugin.periscope');
  });

  it('gives a remedy that works in a portal on MySQL', async () => {
    const portal = await TestPortal.start({
      database: {
        client: 'mysql2',
        connection: { host: '127.0.0.1', port: 1 },
        plugin: {
          periscope: { client: 'better-sqlite3', connection: ':memory:' },
        },
      },
    });
    try {
      await portal.call('outsider', 'audit');
      expect(await portal.records()).toMatchObject([{ outcome: 'denied' }]);
    } finally {
      await portal.stop();
    }
  });
});
