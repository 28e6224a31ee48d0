import { sayHello } from '@periscope/agent';
import { describeWith, waitFor } from '@periscope/sandbox';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { clusterEntity } from '../../__testUtils__/entities';
import { STORES } from '../../__testUtils__/stores';
import { TestPortal } from '../../__testUtils__/TestPortal';

const NAMES =
  'one other used late rotated revoked guessed raced unrecorded forged restless';
const REJECTED = { code: 4401, reason: '' };

const newKey = () => generateKeyPairSync('ed25519').privateKey;

/** The agent's half of the handshake. Gives the welcome, or how the portal hung up. */
async function knock(
  portal,
  cluster,
  { token, forge = hello => hello, ...keys },
) {
  const socket = new WebSocket(
    `ws://127.0.0.1:${portal.port}/api/periscope/agent`,
  );
  const closed = once(socket, 'close').then(([code, reason]) => ({
    code,
    reason: String(reason),
  }));
  const { nonce } = JSON.parse((await once(socket, 'message'))[0]);
  const hello = sayHello(
    nonce,
    { cluster, token, instance: randomUUID() },
    keys,
  );
  socket.send(JSON.stringify(forge(hello)));
  const welcomed = once(socket, 'message').then(([data]) => ({
    ...JSON.parse(data),
    closed,
    hello,
  }));
  return Promise.race([welcomed, closed]);
}

for (const store of STORES) {
  describeWith(store.needs, `enrolment, on ${store.name}`, () => {
    let running;
    let portal: TestPortal;
    let replica: TestPortal;

    const post = (as, path) =>
      portal.call(as, `clusters/${path}`, { method: 'POST' });
    const mint = async cluster =>
      (await post('admin', `${cluster}/agent/token`)).json.token;
    const status = async (cluster, as = 'reader') =>
      (await portal.call(as, `clusters/${cluster}/agent`)).json;
    const story = async cluster =>
      (await portal.records(`cluster=${cluster}`))
        .reverse()
        .map(r =>
          [r.actor, r.verb, r.outcome, r.reason].filter(Boolean).join(' '),
        );
    const reasonIs = (cluster, reason) =>
      waitFor(
        reason,
        async () =>
          (await portal.records(`cluster=${cluster}&outcome=denied`)).find(r =>
            r.reason.includes(reason),
          ),
        { timeoutMs: 5000 },
      );
    async function enrolled(cluster) {
      const key = newKey();
      const tunnel = await knock(portal, cluster, {
        next: key,
        token: await mint(cluster),
      });
      return { key, tunnel };
    }

    beforeAll(async () => {
      running = await store.start();
      const options = {
        database: running.database(),
        agents: {
          adminGroups: ['support'],
          image: 'images.example.com/agent:1',
        },
        clusters: [
          ...NAMES.split(' ').map(name => ({ name, backend: 'agent' })),
          {
            name: 'all-groups',
            backend: 'agent',
            authorization: { mode: 'raw' },
          },
          {
            name: 'raw',
            backend: 'agent',
            authorization: {
              mode: 'raw',
              groupPrefix: "it's:",
              forwardedGroups: ['leads'],
            },
          },
        ],
        credentials: [{ backend: 'agent', names: ['listed', 'kept'] }],
        entities: [
          clusterEntity('listed', { server: '' }),
          clusterEntity('unlisted', { server: '' }),
          clusterEntity(
            'kept',
            { server: '' },
            {
              'backstage.io/managed-by-location':
                'url:https://elsewhere.example.com/kept.yaml',
            },
          ),
        ],
      };
      portal = await TestPortal.start(options);
      replica =
        store.name === 'SQLite' ? portal : await TestPortal.start(options);
    });
    afterAll(async () => {
      await Promise.all([...new Set([portal, replica])].map(p => p?.stop()));
      await running?.stop();
    });

    it('keeps a token for 15 minutes, as a hash, and records each step', async () => {
      expect(await status('one')).toEqual({
        state: 'unenrolled',
        agents: 0,
        mayManage: false,
      });
      const { json } = await post('admin', 'one/agent/token');
      expect((Date.parse(json.expiresAt) - Date.now()) / 60_000).toBeCloseTo(
        15,
        0,
      );
      expect(json.command).toContain(json.token);
      const stored = await portal.knex('agents');

      await knock(portal, 'one', { next: newKey(), token: json.token });
      expect(await status('one', 'admin')).toMatchObject({
        state: 'connected',
        agents: 1,
        version: '0.1.0',
        lastContact: expect.any(String),
        mayManage: true,
      });
      expect(await story('one')).toEqual([
        'user:default/admin agent-token success',
        'agent:default/one agent-enrol success',
        'agent:default/one agent-connect success',
      ]);
      expect(
        JSON.stringify([stored, portal.logLines, await portal.records()]),
      ).not.toContain(json.token);
    });

    it("rejects a used token, an expired one and another cluster's, all alike", async () => {
      const used = await mint('used');
      await knock(portal, 'used', { next: newKey(), token: used });
      const late = await mint('late');
      await portal
        .knex('agents')
        .where({ cluster: 'late' })
        .update({ token_expires_ms: Date.now() - 1 });
      const others = await mint('other');

      for (const [cluster, token] of [
        ['used', used],
        ['late', late],
        ['late', others],
        ['nowhere', others],
      ]) {
        expect(await knock(portal, cluster, { next: newKey(), token })).toEqual(
          REJECTED,
        );
      }
      await reasonIs('used', 'has been used');
      await reasonIs('late', 'has expired');
      await reasonIs('late', "not this cluster's");
      expect(
        await knock(portal, 'other', { next: newKey(), token: others }),
      ).toHaveProperty('key');
    });

    it('lets one of many who race with a token have it, and both replicas of that one', async () => {
      const token = await mint('raced');
      const keys = [newKey(), newKey(), newKey()];
      const answers = await Promise.all(
        keys.flatMap(next =>
          [portal, replica].map(to => knock(to, 'raced', { next, token })),
        ),
      );
      const admitted = answers.flatMap(({ key }) => key ?? []);
      expect(admitted).toEqual([admitted[0], admitted[0]]);
    });

    it('rejects a replayed proof, a key slipped in as the next, and what is no hello', async () => {
      const { key, tunnel } = await enrolled('forged');
      const thiefs = sayHello(
        'x',
        { cluster: 'forged', instance: 'x' },
        { next: newKey() },
      ).next;
      for (const forge of [
        () => tunnel.hello,
        hello => ({ ...hello, next: thiefs }),
        hello => ({ ...hello, current: undefined }),
        () => 'hello',
      ]) {
        expect(await knock(portal, 'forged', { current: key, forge })).toEqual(
          REJECTED,
        );
      }
      expect(await knock(portal, 'forged', { current: key })).toHaveProperty(
        'key',
      );
    });

    it('rotates a key, again without harm, and then rejects the old one', async () => {
      const { key: current, tunnel } = await enrolled('rotated');
      const next = newKey();
      const rotated = await knock(portal, 'rotated', { current, next });
      expect(rotated.key).not.toBe(tunnel.key);
      expect((await knock(replica, 'rotated', { current, next })).key).toBe(
        rotated.key,
      );
      expect(await knock(portal, 'rotated', { current })).toEqual(REJECTED);
      expect(
        await knock(portal, 'rotated', { current, next: newKey() }),
      ).toEqual(REJECTED);
      expect(
        await portal.records('verb=agent-rotate&cluster=rotated'),
      ).toMatchObject([
        { outcome: 'success', name: (await status('rotated')).key.fingerprint },
      ]);
    });

    it('cuts the tunnels of a revoked key on every replica, and rejects it and a waiting token', async () => {
      const { key, tunnel } = await enrolled('revoked');
      const second = await knock(replica, 'revoked', { current: key });
      const token = await mint('revoked');

      expect((await post('admin', 'revoked/agent/revoke')).json.state).toBe(
        'revoked',
      );
      await Promise.all([tunnel.closed, second.closed]);
      await waitFor('the cuts', () =>
        replica.logLines.some(line =>
          line.includes('from revoked has ended: the portal cut it'),
        ),
      );
      expect(await knock(replica, 'revoked', { current: key })).toEqual(
        REJECTED,
      );
      expect(
        await knock(portal, 'revoked', { current: key, next: newKey(), token }),
      ).toEqual(REJECTED);
      await reasonIs('revoked', 'has been revoked');
      expect(await story('revoked')).toContain(
        'user:default/admin agent-revoke success',
      );
      expect((await post('admin', 'revoked/agent/revoke')).status).toBe(409);
    });

    it('stops hearing guesses after ten, without shutting out the agent or filling the history', async () => {
      const { key } = await enrolled('guessed');
      for (let guess = 0; guess < 10; guess++) {
        await knock(portal, 'guessed', {
          next: newKey(),
          token: `psa_${guess}`,
        });
      }
      // Heard, this would be recorded with a reason of its own.
      expect(await knock(portal, 'guessed', { current: newKey() })).toEqual(
        REJECTED,
      );
      const token = await mint('guessed');
      const isAdmitted = keys =>
        waitFor(
          'the agent',
          async () => (await knock(portal, 'guessed', keys)).key,
          { timeoutMs: 10_000 },
        );
      await isAdmitted({ current: key });
      await isAdmitted({ next: newKey(), token });
      expect(
        await portal.records('cluster=guessed&outcome=denied'),
      ).toHaveLength(1);
    });

    it('lets a key be rotated ten times an hour', async () => {
      let { key: current } = await enrolled('restless');
      const answers = [];
      while (answers.length < 11) {
        const next = newKey();
        answers.push((await knock(portal, 'restless', { current, next })).code);
        current = next;
      }
      expect(answers).toEqual([...Array(10), REJECTED.code]);
    });

    it('neither mints nor enrols without a record', async () => {
      const token = await mint('unrecorded');
      const [reject, allow] = store.reject('intent');
      await portal.knex.raw(reject);
      const minted = await post('admin', 'unrecorded/agent/token');
      const knocked = await knock(portal, 'unrecorded', {
        next: newKey(),
        token,
      });
      await portal.knex.raw(allow);

      expect([minted.status, knocked.code]).toEqual([503, 1013]);
      expect(
        await knock(portal, 'unrecorded', { next: newKey(), token }),
      ).toHaveProperty('key');
    });

    it('is for the admin tier, or for the configured group where there are no tiers', async () => {
      for (const [as, cluster] of [
        ['maintainer', 'one'],
        ['triager', 'one'],
        ['admin', 'raw'],
      ]) {
        for (const step of ['token', 'revoke']) {
          expect((await post(as, `${cluster}/agent/${step}`)).status).toBe(403);
        }
      }
      expect(await story('one')).toContain(
        'user:default/maintainer agent-revoke denied Not an admin of the cluster',
      );
      expect((await portal.call('outsider', 'clusters/one/agent')).status).toBe(
        403,
      );

      const { command } = (await post('triager', 'raw/agent/token')).json;
      expect(command).toContain(`--set-json 'groupPrefix="it'\\''s:"'`);
      expect(command).toContain(`--set-json 'groups=["group:default/leads"]'`);
      expect(command).toContain('images.example.com/agent:1');
      expect((await post('triager', 'all-groups/agent/token')).text).toContain(
        'authorization.forwardedGroups',
      );
    });

    it('takes from the catalog only the names that app-config lists, from its locations', async () => {
      const { items, problems } = (await portal.call('admin', 'clusters')).json;
      expect(items.filter(({ source }) => source === 'catalog')).toMatchObject([
        {
          name: 'listed',
          backend: 'agent',
          message: expect.stringContaining('its agent is not connected'),
        },
      ]);
      expect(problems.map(({ entityRef }) => entityRef).sort()).toEqual([
        'resource:default/kept',
        'resource:default/unlisted',
      ]);
    });
  });
}
