import { describeWith, waitFor } from '@periscope/sandbox';
import { join } from 'node:path';
import { clusterEntity, service } from '../../__testUtils__/entities';
import { configMap, workload } from '../../__testUtils__/manifests';
import { seedHistory } from '../../__testUtils__/seedHistory';
import { STORES } from '../../__testUtils__/stores';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const CONFIG_MAPS = '/api/v1/namespaces/shop/configmaps';

for (const store of STORES) {
  describeWith(['cluster', ...store.needs], `history in ${store.name}`, () => {
    const env = useSandboxPortal();
    let server;
    let portal;

    beforeAll(async () => {
      server = await store.start();
      portal = await env.startPortal({ database: server.database() });
    });
    afterAll(() => server?.stop());

    const create = (as, name, labels) =>
      portal.proxy(as, CONFIG_MAPS, { body: configMap(name, labels) });
    const names = async (query, as, from = portal) =>
      (await from.records(query, as)).map(record => record.name);
    const kubectl = (...args) =>
      env.cluster.admin.kubectl(['-n=shop', ...args]);

    async function whileRejecting(phase, work) {
      const [reject, allow] = store.reject(phase);
      await portal.knex.raw(reject);
      try {
        return await work();
      } finally {
        await portal.knex.raw(allow);
      }
    }

    it('filters and pages, newest first', async () => {
      await create('writer', 'one');
      await create('reader', 'two');
      await create('admin', 'three');
      await portal.proxy('writer', `${CONFIG_MAPS}/one`, { method: 'DELETE' });

      expect(await names('')).toEqual(['one', 'three', 'two', 'one']);
      expect(await names('actor=user:default/Admin')).toEqual(['three']);
      expect(await names('verb=delete')).toEqual(['one']);
      expect(await names('outcome=denied')).toEqual(['two']);
      expect(await names('name=two&cluster=test&namespace=shop')).toEqual([
        'two',
      ]);
      expect(await names('cluster=other')).toEqual([]);
      expect(await names('namespace=other')).toEqual([]);
      expect(await names("name='+or+1%3D1+--")).toEqual([]);

      const [{ time }] = await portal.records('name=two');
      expect(await names(`from=${time}&to=${time}`)).toEqual(['two']);

      const first = (await portal.call('auditor', 'audit?limit=3')).json;
      const rest = await portal.call(
        'auditor',
        `audit?cursor=${first.nextCursor}`,
      );
      expect(first.items).toHaveLength(3);
      expect(rest.json).toEqual({
        items: [expect.objectContaining({ verb: 'create', name: 'one' })],
      });
    });

    it.each([
      [
        'outcome=maybe',
        'query.outcome: Invalid option: expected one of "success"',
      ],
      ['limit=100000', 'query.limit: Too big'],
      ['from=yesterday', 'query.from: expected a time'],
      ['cursor=abc', 'query.cursor: expected the nextCursor'],
      ['name=%00', 'query.name: expected text without control characters'],
      ['user=me', 'unknown key user (allowed: actor,'],
    ])('names what is wrong with %s', async (query, message) => {
      const reply = await portal.call('auditor', `audit?${query}`);
      expect(reply.status).toBe(400);
      expect(reply.json.error.message).toContain(message);
    });

    it("shows users their own records, and all users' records only to auditAdminGroups", async () => {
      expect(await names('', 'reader')).toEqual(['two']);
      expect(await names('actor=writer', 'reader')).toEqual([]);
      expect(await names('', 'admin')).toEqual(['three']);
      expect((await portal.call('auditor', 'whoami')).json).toMatchObject({
        tier: null,
        auditScope: 'all',
      });
    });

    it("without auditAdminGroups, shows all users' records to the admin tier of that cluster alone", async () => {
      const other = { server: 'https://other.example.com' };
      const start = onTest =>
        env.startPortal({
          database: server.database(),
          authorization: { auditAdminGroups: [] },
          entities: [clusterEntity('other', other)],
          credentials: [
            { tokenFile: env.tokenFile, servers: [other.server] },
            {
              tokenFile: env.tokenFile,
              servers: [env.cluster.server],
              authorization: { groupTiers: { sre: onTest } },
            },
          ],
        });
      const [adminHere, adminElsewhere] = [
        await start('admin'),
        await start('read'),
      ];
      expect(await names('', 'admin', adminHere)).toHaveLength(4);
      expect(await names('', 'admin', adminElsewhere)).toEqual(['three']);
      expect(
        (await adminElsewhere.call('admin', 'whoami')).json.auditScope,
      ).toBe('clusters');
    });

    it('selects by label exactly as the API server does', async () => {
      await create('writer', 'l-web', { app: 'web', tier: 'a' });
      await create('writer', 'l-upper', { app: 'Web' });
      await create('writer', 'l-wild', { app: 'w_b', 'x.io/app': 'web' });
      await create('writer', 'l-longer', { app: 'web2', tier: '' });
      await create('writer', 'l-none', {});

      for (const [index, selector] of [
        'app=web',
        'app==w_b',
        'app!=web',
        'app in (web, Web),!tier',
        'app notin (web,web2)',
        'tier',
        'tier=',
        'x.io/app = web',
      ].entries()) {
        portal.entities.push(
          service(`s${index}`, {
            'backstage.io/kubernetes-label-selector': selector,
          }),
        );
        const listed = await kubectl(
          'get',
          'cm',
          '-l',
          selector,
          '-o=jsonpath={.items[*].metadata.name}',
        );
        const ours = all => all.filter(name => name.startsWith('l-')).sort();
        expect([selector, ours(await names(`entityRef=s${index}`))]).toEqual([
          selector,
          ours(listed.split(' ')),
        ]);
      }
    });

    it('answers 503 and changes nothing while the audit table is unwritable', async () => {
      await env.cluster.admin.apply(
        configMap('guarded'),
        workload('Deployment', 'guarded'),
      );
      const state = () =>
        kubectl(
          'get',
          'cm/guarded',
          'deploy/guarded',
          '-o=jsonpath={.items[0]}{.items[1].spec}',
        );
      const before = await state();

      const replies = await whileRejecting('intent', async () => [
        await portal.proxy('writer', `${CONFIG_MAPS}/guarded`, {
          method: 'PATCH',
          headers: { 'content-type': 'application/merge-patch+json' },
          body: { data: { a: '2' } },
        }),
        await portal.proxy('writer', `${CONFIG_MAPS}/guarded`, {
          method: 'DELETE',
        }),
        await portal.proxy('writer', '/api/v1/namespaces/shop/secrets/any'),
        await portal.call('writer', 'clusters/test/actions/restart', {
          body: { kind: 'Deployment', namespace: 'shop', name: 'guarded' },
        }),
        await portal.proxy('writer', `${CONFIG_MAPS}/guarded`),
      ]);

      expect(replies.map(reply => reply.status)).toEqual([
        503, 503, 503, 503, 200,
      ]);
      expect(replies[0].json.message).toContain(
        'audit record could not be stored',
      );
      expect(replies[3].text).not.toContain('audit_entries');
      expect(await state()).toBe(before);
      const sent = (await env.cluster.auditLog()).filter(
        ({ impersonatedUser, verb, objectRef }) =>
          impersonatedUser &&
          (objectRef?.resource === 'secrets' ||
            (objectRef?.name === 'guarded' && verb !== 'get')),
      );
      expect(sent).toEqual([]);
    });

    it('answers truthfully if only the outcome cannot be stored, and stores it later', async () => {
      const reply = await whileRejecting('outcome', async () => {
        const created = await create('writer', 'late');
        expect((await portal.recordOf(created)).outcome).toBe('pending');
        return created;
      });
      expect(reply.status).toBe(201);
      await waitFor(
        'the outcome',
        async () => (await portal.recordOf(reply)).outcome === 'success',
      );
    });

    it('shows a record whose outcome never came as unknown', async () => {
      // What a crash leaves behind: an old intent on its own.
      await seedHistory(portal.knex, [
        { name: 'crashed', timeMs: Date.now() - 100_000, result: null },
      ]);
      expect(await names('outcome=unknown')).toEqual(['crashed']);
      expect(await names('outcome=pending')).toEqual([]);
    });

    it('records a name that no database or terminal should be given as it is', async () => {
      const reply = await create('writer', `a\0b\n\ud800${'x'.repeat(5000)}`);
      const { name, outcome } = await portal.recordOf(reply);
      expect(outcome).toBe('failure');
      expect(name).toBe(`a\uFFFDb\uFFFD\uFFFD${'x'.repeat(507)}`);
    });

    it('keeps the history over a restart, and says so if its tables are gone', async () => {
      const restarted = await env.startPortal({ database: server.database() });
      expect(await restarted.records()).toEqual(await portal.records());
      // The suite's first portal keeps its history in memory, and is the only one that is warned.
      expect(
        [env.portal, restarted].map(p =>
          p.logLines.join().includes('is in memory'),
        ),
      ).toEqual([true, false]);

      const migrations = { directory: join(__dirname, '../../../migrations') };
      await portal.knex.migrate.rollback(migrations, true);
      expect((await portal.call('auditor', 'audit')).status).toBe(503);
      await portal.knex.migrate.latest(migrations);
      expect(await portal.records()).toEqual([]);
    });
  });
}
