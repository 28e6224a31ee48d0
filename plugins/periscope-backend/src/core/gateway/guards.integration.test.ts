import { describeWith, waitFor } from '@periscope/sandbox';
import { request } from 'node:http';
import { user } from '../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import { configMap } from '../../__testUtils__/manifests';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { startQuietPod } from '../../__testUtils__/podLogs';
import { startFront } from '../../__testUtils__/startFront';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { Workers } from '../workers/Workers';
import { OpenCalls } from './OpenCalls';

const MAPS = '/api/v1/namespaces/shop/configmaps';
const MIB = 1024 * 1024;
const LONG_LABELS = Object.fromEntries(
  Array.from({ length: 100 }, (_, i) => [
    `${'a'.repeat(60)}.${'b'.repeat(60)}.example.com/${i}`,
    'v'.repeat(63),
  ]),
);

describeWith(['cluster'], 'the guards', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const kubectl = line =>
    env.cluster.admin.kubectl(['-n=shop', ...line.split(' ')]);
  let tasks;
  const tasksRun = () => tasks.mock.calls.map(([, task]) => task.run.name);
  beforeEach(() => (tasks = jest.spyOn(Workers.prototype, 'run')));
  afterEach(() => jest.restoreAllMocks());

  /** Sends only the head of a request. The body never comes, so an answer shows that it was not waited for. */
  function announce(as, method, path, bytes) {
    const outgoing = request({
      ...{ host: '127.0.0.1', port: env.portal.port, method, agent: false },
      path: `/api/periscope/clusters/test/${path}`,
      headers: {
        authorization: `Bearer ${tokenOf(as)}`,
        'content-length': bytes,
      },
    });
    outgoing.on('error', () => {}).flushHeaders();
    return {
      outgoing,
      status: new Promise(resolve =>
        outgoing.once('response', ({ statusCode }) => resolve(statusCode)),
      ),
    };
  }

  describe('of the event loop', () => {
    it.each([
      ['DELETE', `proxy${MAPS}/a`],
      ['POST', 'apply'],
      ['POST', 'actions/edit'],
    ])(
      'reject %s %s before its body, for a user without a tier and for a body past the limit',
      async (method, path) => {
        const calls = [
          announce('outsider', method, path, 3 * MIB),
          announce('writer', method, path, 11 * MIB),
        ];
        expect(await Promise.all(calls.map(({ status }) => status))).toEqual([
          403, 413,
        ]);
        calls.forEach(({ outgoing }) => outgoing.destroy());
      },
    );

    it("bound the memory that one user's bodies hold, and give it back", async () => {
      const calls = Array.from({ length: 17 }, () =>
        announce('maintainer', 'POST', `proxy${MAPS}`, 3 * MIB),
      );
      expect(await Promise.any(calls.map(({ status }) => status))).toBe(429);
      expect(
        (await env.portal.proxy('writer', MAPS, { body: configMap('other') }))
          .status,
      ).toBe(201);
      calls.forEach(({ outgoing }) => outgoing.destroy());
      await waitFor(
        'room',
        async () =>
          (
            await env.portal.proxy('maintainer', MAPS, {
              body: configMap('own'),
            })
          ).status === 201,
      );
    });

    it('admit a user again once a slow body has come', async () => {
      const body = JSON.stringify(configMap('slow'));
      const admitted = jest.spyOn(OpenCalls.prototype, 'run');
      const { outgoing, status } = announce(
        'admin',
        'POST',
        `proxy${MAPS}`,
        body.length,
      );
      await waitFor(
        'the call to be admitted',
        () => admitted.mock.calls.length > 0,
      );
      const { json } = await env.portal.call('auditor', 'locks', {
        body: { subject: 'admin', reason: 'Meanwhile' },
      });
      outgoing.end(body);
      expect(await status).toBe(403);
      await env.portal.call('auditor', `locks/${json.id}`, {
        method: 'DELETE',
      });
    });

    it('read a large body in a worker thread', async () => {
      const body = `{"dryRun":[${Array(1_500_000).fill(0)}]}`;
      const reply = await env.portal.proxy('reader', `${MAPS}/a`, {
        method: 'DELETE',
        body,
      });
      expect([reply.status, tasksRun()]).toEqual([403, ['outlineOf']]);
    });

    it('read YAML in a worker thread, and only once the user is admitted', async () => {
      await env.cluster.admin.apply(configMap('edited'));
      const yaml = `a: [\n${'b,\n'.repeat(3000)}`;
      const edit = {
        kind: 'ConfigMap',
        namespace: 'shop',
        name: 'edited',
        yaml,
      };
      const both = async as => [
        (
          await env.portal.call(as, 'clusters/test/actions/edit', {
            body: edit,
          })
        ).status,
        (await env.portal.call(as, 'clusters/test/apply', { body: yaml }))
          .status,
      ];
      expect([await both('outsider'), tasksRun()]).toEqual([[403, 403], []]);
      await both('writer');
      expect(tasksRun()).toEqual(['replacementOf', 'parseFile']);
    });

    it('search logs in a worker thread', async () => {
      const log = await startQuietPod(env.cluster, 'talker');
      await log.writeAll([
        ['2026-03-05T10:00:00Z', '0'.repeat(300)],
        ['2026-03-05T10:00:01Z', `${'0'.repeat(300)}#`],
      ]);
      const query = new URLSearchParams({
        namespace: 'shop',
        pod: 'talker',
        regex: 'true',
        grep: '[0-7].{280}[#~]',
      });
      const { json } = await env.portal.call(
        'reader',
        `clusters/test/logs?${query}`,
      );
      expect([json.matches, new Set(tasksRun())]).toEqual([
        [[19, 301]],
        new Set(['findMatches']),
      ]);
    });

    it("close a live socket that floods, and no other user's", async () => {
      const [flood, other] = await Promise.all(
        ['triager', 'reader'].map(as =>
          LiveClient.open(env.portal, tokenOf(as)),
        ),
      );
      for (let id = 0; id < 5000; id++) {
        flood.send({ type: 'unsubscribe', id });
      }
      expect(await flood.closed).toBe(4429);
      other.send({ type: 'workloads', id: 1, entityRef: 'checkout' });
      await other.until('an answer', ({ status }) => status === 'ok');
      other.socket.close();
    });
  });

  describe('of the database', () => {
    const flood = async (portal, as, times) => {
      const statuses = [];
      for (let i = 0; i < times; i++) {
        statuses.push(
          (
            await portal.proxy(as, MAPS, {
              body: configMap(`m${i}`, LONG_LABELS),
            })
          ).status,
        );
      }
      return statuses;
    };
    const startPortal = () =>
      env.startPortal({
        database: {
          client: 'better-sqlite3',
          connection: { directory: `${env.cluster.dir}/denials` },
        },
        entities: [user('looper', 'viewers')],
      });

    it('keep denied writes small, and fold those past a rate into a count', async () => {
      const portal = await startPortal();
      expect(new Set(await flood(portal, 'outsider', 300))).toEqual(
        new Set([403]),
      );
      const statuses = await flood(portal, 'looper', 1030);
      expect([statuses[0], statuses[999], statuses.includes(429)]).toEqual([
        403,
        403,
        true,
      ]);
      expect((await portal.proxy('looper', '/version')).status).toBe(200);
      expect(
        (await portal.proxy('writer', MAPS, { body: configMap('allowed') }))
          .status,
      ).toBe(201);
      const entries = await portal.knex('audit_entries');
      expect(
        Math.max(...entries.map(entry => JSON.stringify(entry).length)),
      ).toBeLessThan(2000);

      // The count is stored once a minute, and when the backend stops.
      await portal.stop();
      const again = await startPortal();
      for (const [actor, calls, most] of [
        ['outsider', 300, 215],
        ['looper', 1030, 1015],
      ]) {
        const records = (
          await again.call('auditor', `audit/export?actor=${actor}`)
        ).text
          .trim()
          .split('\n')
          .map(JSON.parse);
        expect(records.length).toBeLessThan(most);
        expect(records.reduce((sum, { count = 1 }) => sum + count, 0)).toBe(
          calls,
        );
      }
      expect(
        (await again.call('auditor', 'audit/verify', { body: {} })).json.intact,
      ).toBe(true);
    });
  });

  describe('of identity', () => {
    const portalBehind = ({ server }, caData = env.cluster.ca) =>
      env.startPortal({
        clusters: [
          { name: 'fronted', backend: 'token', server, caData, token: 'any' },
        ],
      });
    const remove = (portal, as) =>
      portal.call(as, `clusters/fronted/proxy${MAPS}/kept`, {
        method: 'DELETE',
      });
    let front;
    let dropped;

    beforeAll(async () => {
      await env.cluster.admin.apply(configMap('kept'));
      await kubectl('create serviceaccount vpn');
      await kubectl(
        'create rolebinding vpn --clusterrole=edit --serviceaccount=shop:vpn',
      );
      const ownToken = (await kubectl('create token vpn')).trim();
      front = await startFront(env, {
        accepts: () => true,
        rewrite(headers) {
          dropped.forEach(name => delete headers[name]);
          if (dropped.includes('impersonate-user')) {
            headers.authorization = `Bearer ${ownToken}`;
          }
        },
      });
    });
    afterAll(() => front.stop());

    it.each([
      [
        ['impersonate-user', 'impersonate-group'],
        'but system:serviceaccount:shop:vpn',
      ],
      [['impersonate-group'], 'but that user in other groups'],
    ])(
      'send nothing through a gateway that drops %j',
      async (headers, seen) => {
        dropped = headers;
        const portal = await portalBehind(front);
        const reply = await remove(portal, 'reader');
        expect(`${reply.status} ${reply.json.message}`).toMatch(
          RegExp(`^502 .*${seen}.*Impersonate-User`),
        );
        expect(await kubectl('get configmap/kept -o=name')).toBe(
          'configmap/kept\n',
        );
        expect(await portal.records()).toMatchObject([
          { verb: 'delete', outcome: 'failure' },
        ]);
        const { json } = await portal.call(
          'reader',
          'clusters/fronted/diagnosis',
        );
        expect(json.ok).toBe(false);
        expect(json.checks).toContainEqual(
          expect.objectContaining({
            id: 'identity',
            status: 'failed',
            message: expect.stringContaining(seen),
          }),
        );
      },
    );

    it("withdraw every user's proof when a gateway changes, and prove again now and then", async () => {
      dropped = [];
      const portal = await portalBehind(front);
      const statusOf = async as =>
        (await portal.call(as, `clusters/fronted/proxy${MAPS}/kept`)).status;
      expect([await statusOf('reader'), await statusOf('writer')]).toEqual([
        200, 200,
      ]);

      dropped = ['impersonate-user', 'impersonate-group'];
      const now = performance.now.bind(performance);
      jest.spyOn(performance, 'now').mockImplementation(() => now() + 61_000);
      await waitFor(
        'the next proof',
        async () => (await statusOf('reader')) === 502,
      );
      expect(await statusOf('writer')).toBe(502);
      dropped = [];
      expect(await statusOf('writer')).toBe(200);
    });

    it.each([
      ['user:periscope/nobody', 200],
      ['vpn', 502],
    ])(
      'go by a denial, which names %s, on a server that has no SelfSubjectReview',
      async (seen, status) => {
        const old = await MockCluster.start();
        old.confirmsIdentity = false;
        old.answer = ({ url }, response) =>
          response
            .writeHead(
              { '/version': 200, '/periscope-identity-check': 403 }[url] ?? 404,
            )
            .end(
              JSON.stringify({
                message: `forbidden: User "${seen}" cannot get path`,
              }),
            );
        const portal = await portalBehind(old, old.ca);
        expect(
          (await portal.call('reader', 'clusters/fronted/proxy/version'))
            .status,
        ).toBe(status);
        await old.stop();
      },
    );
  });
});
