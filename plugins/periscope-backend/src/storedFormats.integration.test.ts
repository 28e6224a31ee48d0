import {
  describeWith,
  installAgent,
  leaseTestCluster,
  LocalAgent,
  waitFor,
} from '@periscope/sandbox';
import createKnex from 'knex';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STORES } from './__testUtils__/stores';
import { TestPortal } from './__testUtils__/TestPortal';

const FIXTURES = join(__dirname, '__fixtures__/storedFormats');
const FORMATS = readdirSync(FIXTURES).filter(name => /^\d+$/.test(name));

/** Puts a dump where Backstage will look for the plugin's database. */
async function restore({ client, connection, prefix }, sql) {
  if (client === 'pg') {
    const database = `${prefix}periscope`;
    const server = createKnex({ client, connection });
    await server.raw('create database ??', [database]);
    await server.destroy();
    await onConnection(
      { client, connection: { ...connection, database } },
      pg => pg.query(sql),
    );
  } else {
    mkdirSync(connection.directory, { recursive: true });
    const filename = join(connection.directory, 'periscope.sqlite');
    await onConnection(
      { client, connection: { filename }, useNullAsDefault: true },
      sqlite => sqlite.exec(sql),
    );
  }
}

/** The driver's own connection, since Knex would take a question mark in the data for a parameter. */
async function onConnection(config, use) {
  const knex = createKnex(config);
  const connection = await knex.client.acquireConnection();
  await use(connection);
  await knex.client.releaseConnection(connection);
  await knex.destroy();
}

for (const [format, store] of FORMATS.flatMap(f => STORES.map(s => [f, s]))) {
  describeWith(
    ['cluster', ...store.needs],
    `stored format ${format}, on ${store.name}`,
    () => {
      const read = type =>
        readFileSync(join(FIXTURES, format, `${store.name}.${type}`), 'utf8');
      const { options, agentSecret, answers } = JSON.parse(read('json'));
      const idsOf = records => records.map(({ id }) => id);
      let running;
      let portal;
      let sandbox;
      let agent;
      const get = async (as, path) => (await portal.call(as, path)).json;

      beforeAll(async () => {
        running = await store.start();
        await restore(running.database(), read('sql'));
        portal = await TestPortal.start({
          ...options,
          database: running.database(),
        });
      });
      afterAll(async () => {
        await agent?.stop();
        await portal?.stop();
        await Promise.all([running?.stop(), sandbox?.stop()]);
      });

      it('gives every record as that release did', async () => {
        const { length } = answers.records;
        expect(length).toBeGreaterThan(20);
        expect((await portal.records('limit=100')).slice(-length)).toEqual(
          answers.records,
        );
      });

      it('finds the records by their stored search terms', async () => {
        for (const [query, matches] of [
          ['verb=reveal', record => record.verb === 'reveal'],
          ['outcome=denied', record => record.outcome === 'denied'],
          ['name=settings', record => record.name === 'settings'],
          [
            `grant=${answers.grants[0].id}`,
            record => record.grant === answers.grants[0].id,
          ],
        ]) {
          const expected = idsOf(answers.records.filter(matches));
          expect(expected).not.toEqual([]);
          expect([query, idsOf(await portal.records(query))]).toEqual([
            query,
            expected,
          ]);
        }
      });

      it('tells its changes in a timeline, even while the cluster is out of reach', async () => {
        const { items, warnings } = await get(
          'writer',
          'clusters/test/timeline',
        );
        expect(items.map(({ summary }) => summary)).toEqual([
          'writer created the ConfigMap settings on test',
          'writer created the Secret db on test',
        ]);
        expect(warnings).toEqual([
          expect.stringContaining('What test itself knows is missing'),
        ]);
      });

      it('replays the recording, which matches its hash', async () => {
        const { id, answer } = answers.recording;
        expect(answer.integrity).toBe('intact');
        expect(await get('auditor', `shell/recordings/${id}`)).toMatchObject(
          answer,
        );
      });

      it('gives every grant, and ends the one whose time has passed', async () => {
        expect(answers.grants.map(({ state }) => state)).toContain('active');
        for (const grant of answers.grants) {
          const hasExpired =
            grant.state === 'active' && Date.parse(grant.endsAt) < Date.now();
          expect(await get('reader', `borrow/grants/${grant.id}`)).toEqual(
            hasExpired ? { ...grant, state: 'expired', steps: [] } : grant,
          );
        }
      });

      it("admits today's agent with that release's key Secret", async () => {
        expect((await get('admin', 'clusters/test/agent')).key).toEqual(
          answers.agent.key,
        );
        sandbox = await leaseTestCluster();
        const { admin } = sandbox.cluster;
        await installAgent(admin, {
          portalUrl: `http://127.0.0.1:${portal.port}`,
          cluster: 'test',
          replicas: 0,
        });
        await admin.kubectl([
          'patch',
          'secret/periscope-agent',
          '--namespace=periscope',
          `--patch=${JSON.stringify({ data: agentSecret })}`,
        ]);
        agent = await LocalAgent.start(sandbox.cluster);
        await agent.ready();

        const created = await portal.call(
          'writer',
          'clusters/test/proxy/api/v1/namespaces/shop/configmaps',
          { body: { metadata: { name: 'after-upgrade' } } },
        );
        expect(created.status).toBe(201);
        await waitFor(
          'its record',
          async () =>
            (await portal.records('name=after-upgrade&outcome=success')).length,
        );
      });

      it("verifies the chain, through that release's last head and the records added since", async () => {
        const { head, checked } = answers.verification;
        const verify = async () =>
          (await portal.call('auditor', 'audit/verify', { body: { head } }))
            .json;
        const verification = await verify();
        expect(verification.intact).toBe(true);
        expect(verification.checked).toBeGreaterThan(checked);

        await portal
          .knex('audit_entries')
          .where({ seq: 7 })
          .update({ actor: 'user:default/other' });
        expect((await verify()).intact).toBe(false);
      });
    },
  );
}
