import { describeWith, freePort } from '@periscope/sandbox';
import { clusterEntity } from '../../__testUtils__/entities';
import { seedHistory } from '../../__testUtils__/seedHistory';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const EVERYTHING = ['bank', 'cluster-wide', 'export', 'own', 'shop'];

describeWith(['cluster'], 'who reads the history', () => {
  const env = useSandboxPortal();

  async function start(options) {
    const portal = await env.startPortal(options);
    const actor = 'user:default/somebody';
    await seedHistory(portal.knex, [
      { name: 'own', actor: 'user:default/reader', namespace: 'bank' },
      { name: 'shop', actor },
      { name: 'bank', actor, namespace: 'bank' },
      { name: 'cluster-wide', actor, namespace: undefined },
      { name: 'export', actor, cluster: '', namespace: undefined },
    ]);
    return portal;
  }

  /** What a user gets, which must be the same by every route. */
  async function seenBy(portal, as, query = '') {
    const get = route => portal.call(as, `${route}?verb=patch&${query}`);
    const [page, histogram, exported] = [
      await get('audit'),
      await get('audit/histogram'),
      await get('audit/export'),
    ];
    expect([histogram.status, exported.status]).toEqual([
      page.status,
      page.status,
    ]);
    if (page.status !== 200) {
      return page.status;
    }
    const { items } = page.json;
    expect(histogram.json.total).toBe(items.length);
    expect(exported.text).toBe(
      items.map(item => `${JSON.stringify(item)}\n`).join(''),
    );
    return items.map(({ name }) => name).sort();
  }

  beforeAll(() =>
    env.installRbac({ tiers: { read: { namespaces: ['shop'] } } }),
  );

  it.each([
    [{}, { reader: ['own'], admin: [], auditor: EVERYTHING, outsider: 403 }],
    [
      { auditAdminGroups: [] },
      { reader: ['own'], admin: EVERYTHING, auditor: 403 },
    ],
    [
      { mode: 'shared', auditAdminGroups: [] },
      { reader: ['own'], admin: [] },
    ],
    [
      { mode: 'shared', auditAdminGroups: [], allowedGroups: ['viewers'] },
      { reader: EVERYTHING, admin: 403 },
    ],
    [
      { mode: 'raw', auditAdminGroups: [] },
      { reader: ['own'], admin: [] },
    ],
    [{ mode: 'raw' }, { admin: [], auditor: EVERYTHING }],
  ])('with %j', async (authorization, expected) => {
    const portal = await start({
      authorization: {
        ...authorization,
        ...(authorization.mode && { groupTiers: undefined }),
      },
    });
    for (const [as, names] of Object.entries(expected)) {
      expect([as, await seenBy(portal, as)]).toEqual([as, names]);
    }
  });

  it('with visibility: namespace, adds the namespaces where the cluster lets the user list events', async () => {
    const portal = await start({ audit: { visibility: 'namespace' } });
    expect(await seenBy(portal, 'reader')).toEqual(['own', 'shop']);
    expect(await seenBy(portal, 'reader', 'namespace=bank')).toEqual(['own']);
    expect(await seenBy(portal, 'reader', 'name=bank')).toEqual([]);
    expect(await seenBy(portal, 'reader', 'actor=somebody')).toEqual(['shop']);
    expect(await seenBy(portal, 'writer')).toEqual(['bank', 'own', 'shop']);
    expect(await seenBy(portal, 'outsider')).toBe(403);
    expect((await portal.call('reader', 'whoami')).json.auditScope).toBe(
      'namespace',
    );
    expect(await portal.records('actor=reader&verb=create')).toEqual([]);
  });

  it('shows nothing of a cluster that cannot be asked, says so, and gives no export that lacks it', async () => {
    const dead = { server: `https://127.0.0.1:${await freePort()}` };
    const portal = await start({
      audit: { visibility: 'namespace' },
      entities: [clusterEntity('dead', dead)],
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server, dead.server],
        },
      ],
    });
    await seedHistory(portal.knex, [{ name: 'there', cluster: 'dead' }]);

    const { items, warnings } = (await portal.call('reader', 'audit')).json;
    expect(items.map(({ name }) => name)).toEqual(['shop', 'own']);
    expect(warnings).toEqual([
      expect.stringContaining('records on dead are left out'),
    ]);
    expect((await portal.call('reader', 'audit/export')).status).toBe(503);
    expect(await seenBy(portal, 'reader', 'cluster=test')).toEqual([
      'own',
      'shop',
    ]);
  });
});
