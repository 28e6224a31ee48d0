import { seedHistory } from '../../__testUtils__/seedHistory';
import { TestPortal } from '../../__testUtils__/TestPortal';

it('stores a history that verifies on a SQLite that has no jsonb_each', async () => {
  const portal = await TestPortal.start({});
  try {
    const { prototype } = portal.knex.client.constructor;
    const query = prototype._query;
    const spy = jest
      .spyOn(prototype, '_query')
      .mockImplementation(function asOlder(connection, statement) {
        statement.sql = statement.sql.replace('jsonb_each', 'no_such_function');
        return query.call(this, connection, statement);
      });
    await seedHistory(portal.knex, [{ name: 'é"😀', dryRun: true }]);
    expect(spy.mock.calls.map(([, { sql }]) => sql).join()).toContain(
      'from json_each(',
    );
    expect(await portal.records()).toMatchObject([
      { name: 'é"😀', dryRun: true, outcome: 'success' },
    ]);
    const { json } = await portal.call('auditor', 'audit/verify', { body: {} });
    expect(json).toMatchObject({ intact: true, checked: 1 });
  } finally {
    jest.restoreAllMocks();
    await portal.stop();
  }
});
