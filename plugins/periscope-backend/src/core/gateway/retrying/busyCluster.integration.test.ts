import { waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { request } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { LiveClient, tokenOf } from '../../../__testUtils__/LiveClient';
import { configMap, workload } from '../../../__testUtils__/manifests';
import { startFront } from '../../../__testUtils__/startFront';
import {
  describeBothRoutes,
  useSandboxPortal,
} from '../../../__testUtils__/useSandboxPortal';

const WORKLOADS = 'entities/component/default/checkout/workloads';
const FLOW_CONTROL = 'flowcontrol.apiserver.k8s.io/v1';

/** One share of the server's 600 seats is three. The level neither lends nor borrows, and has no queue. */
const TIGHT_LEVEL = [
  {
    apiVersion: FLOW_CONTROL,
    kind: 'PriorityLevelConfiguration',
    metadata: { name: 'tight' },
    spec: {
      type: 'Limited',
      limited: {
        nominalConcurrencyShares: 1,
        lendablePercent: 0,
        borrowingLimitPercent: 0,
        limitResponse: { type: 'Reject' },
      },
    },
  },
  {
    apiVersion: FLOW_CONTROL,
    kind: 'FlowSchema',
    metadata: { name: 'tight' },
    spec: {
      priorityLevelConfiguration: { name: 'tight' },
      matchingPrecedence: 100,
      rules: [
        {
          subjects: [
            { kind: 'Group', group: { name: 'periscope-tier:write' } },
          ],
          resourceRules: [
            {
              verbs: ['*'],
              apiGroups: ['*'],
              resources: ['*'],
              namespaces: ['*'],
              clusterScope: true,
            },
          ],
          nonResourceRules: [{ verbs: ['*'], nonResourceURLs: ['*'] }],
        },
      ],
    },
  },
];

describeBothRoutes('a busy API server', route => {
  const env = useSandboxPortal({
    route,
    apiServerFlags: { 'goaway-chance': 0.02 },
  });
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const apply = (portal, as, documents) =>
    portal.call(as, 'clusters/test/apply?namespace=shop', {
      body: documents.map(d => JSON.stringify(d)).join('\n---\n'),
    });
  const eventsOf = async (user: string) =>
    (await env.cluster.auditLog()).filter(
      event => event.impersonatedUser?.username === `user:default/${user}`,
    );

  /** Takes one of the level's seats with a request whose body never comes. */
  async function takeSeat() {
    const outgoing = request(
      `${env.cluster.server}/api/v1/namespaces/shop/configmaps`,
      {
        method: 'POST',
        ca: env.cluster.ca,
        agent: false,
        headers: {
          authorization: `Bearer ${(await readFile(env.tokenFile, 'utf8')).trim()}`,
          'impersonate-user': 'user:default/other',
          'impersonate-group': 'periscope-tier:write',
          'content-type': 'application/json',
          expect: '100-continue',
        },
      },
    ).on('error', () => {});
    await once(outgoing, 'continue');
    return outgoing;
  }

  beforeAll(async () => {
    await env.cluster.admin.apply(
      workload('Deployment', 'web'),
      ...TIGHT_LEVEL,
    );
    await kubectl('rollout', 'status', 'deployment/web');
  });

  it('with three seats and no queue, loads Workloads and applies 20 documents, every time', async () => {
    const metrics = await kubectl('get', '--raw=/metrics');
    expect(
      metrics.match(
        /^apiserver_flowcontrol_(nominal|upper|current)_limit_seats\{priority_level="tight"\} 3$/gm,
      ),
    ).toHaveLength(3);
    const whole = (await env.portal.call('maintainer', WORKLOADS)).json
      .clusters[0];
    const namesIn = ({ items }) => items.map(({ name }) => name).sort();
    expect(namesIn(whole)).toEqual(['web', expect.stringMatching(/^web-/)]);

    // However fast this machine is, the first round begins with every seat taken.
    const seats = [await takeSeat(), await takeSeat(), await takeSeat()];
    const freed = waitFor('a 429', async () =>
      (await eventsOf('writer')).some(e => e.responseStatus?.code === 429),
    ).finally(() => seats.forEach(seat => seat.destroy()));

    const requestIds = new Set();
    for (let round = 0; round < (route === 'direct' ? 20 : 4); round++) {
      // Together, as the Workloads tab and the dialog that is open on it.
      const [loaded, applied] = await Promise.all([
        env.portal.call('writer', WORKLOADS),
        apply(
          env.portal,
          'writer',
          Array.from({ length: 20 }, (_, i) => ({
            ...configMap(`settings-${i}`),
            data: { round: String(round) },
          })),
        ),
      ]);
      const [cluster] = loaded.json.clusters;
      expect(cluster.message).toBeUndefined();
      expect(cluster).toMatchObject({ status: 'ok', failedKinds: [] });
      expect(namesIn(cluster)).toEqual(namesIn(whole));
      expect(applied.json).toMatchObject({ message: '20 documents applied.' });
      const { requestId } = applied.json;
      const records = await env.portal.records(`requestId=${requestId}`);
      // A dry run and a write for each document, however many attempts they took.
      expect(records.map(({ outcome }) => outcome)).toEqual(
        Array(40).fill('success'),
      );
      requestIds.add(requestId);
    }

    await freed;
    const events = await eventsOf('writer');
    const answered = code =>
      events.filter(e => e.responseStatus?.code === code);
    expect(answered(429).length).toBeGreaterThan(0);
    const writes = [...answered(200), ...answered(201)].filter(
      e => e.verb === 'patch' && !e.requestURI.includes('dryRun'),
    );
    expect(writes).toHaveLength(requestIds.size * 20);
  }, 240_000);

  it('that sends GOAWAY reloads no view, and goes on with every watch', async () => {
    const viewers = ['reader', 'triager', 'admin'];
    const deploymentCalls = async (verb: string) =>
      (await Promise.all(viewers.map(eventsOf)))
        .flat()
        .filter(
          e => e.verb === verb && e.objectRef?.resource === 'deployments',
        );
    const clients = await Promise.all(
      viewers.flatMap(name =>
        Array.from({ length: 8 }, () =>
          LiveClient.open(
            env.portal,
            tokenOf(name),
            'component:default/checkout',
          ),
        ),
      ),
    );
    try {
      await waitFor(
        'the watches',
        async () => (await deploymentCalls('watch')).length >= clients.length,
      );
      await kubectl('scale', 'deployment/web', '--replicas=2');
      for (const client of clients) {
        await client.until(
          'the second pod',
          ({ items }) =>
            items.filter(({ kind }) => kind === 'Pod').length === 2,
        );
      }
      // A view that has failed lists again within half a second.
      await sleep(1000);
      expect(await deploymentCalls('list')).toHaveLength(clients.length);
    } finally {
      clients.forEach(({ socket }) => socket.terminate());
    }
  });

  if (route === 'tunnelled') {
    // The portal does not retry on the proxy route, so this shows what the agent does.
    it("that sends GOAWAY fails none of kubectl's watches", async () => {
      const watches = await Promise.all(
        Array.from({ length: 200 }, () =>
          env.portal.stream(
            'maintainer',
            'clusters/test/proxy/api/v1/namespaces/shop/services?watch=true',
          ),
        ),
      );
      watches.forEach(watch => watch.destroy());
      expect(
        watches.filter(({ statusCode }) => statusCode !== 200),
      ).toHaveLength(0);
    });
    return;
  }

  describe('that never finds a seat', () => {
    let front;
    let portal;
    let rejects;
    let retryAfter;
    let rejected;
    const restart = as => [
      as,
      'clusters/test/actions/restart',
      { body: { kind: 'Deployment', namespace: 'shop', name: 'web' } },
    ];
    const isWrite = ({ method, url }) =>
      method === 'PATCH' && !url.includes('dryRun');

    beforeAll(async () => {
      front = await startFront(env, {
        accepts: () => true,
        intercept(incoming, response) {
          if (!rejects(incoming)) {
            return false;
          }
          rejected++;
          response
            .writeHead(429, {
              'content-type': 'text/plain; charset=utf-8',
              'retry-after': retryAfter,
            })
            .end('Too many requests, please try again later.\n');
          return true;
        },
      });
      portal = await env.startPortal({
        credentials: [],
        clusters: [
          {
            name: 'test',
            backend: 'token',
            server: front.server,
            caData: env.cluster.ca,
            tokenFile: env.tokenFile,
          },
        ],
      });
    });
    beforeEach(() => {
      [rejects, retryAfter, rejected] = [isWrite, '0', 0];
    });
    afterAll(() => front.stop());

    it('is called busy, and each write has one record of a failure', async () => {
      const reply = await portal.call(...restart('admin'));
      expect([reply.status, reply.json.error.message, rejected]).toEqual([
        429,
        expect.stringMatching(/^test is busy/),
        11,
      ]);
      const { json } = await apply(portal, 'admin', [configMap('unseated')]);
      expect(json.documents).toMatchObject([
        { state: 'failed', message: expect.stringContaining('test is busy') },
      ]);
      const records = await portal.records();
      expect(records.filter(({ dryRun }) => !dryRun)).toMatchObject(
        ['apply', 'restart'].map(verb => ({
          verb,
          outcome: 'failure',
          statusCode: 429,
        })),
      );
    });

    it('is called busy by Workloads', async () => {
      rejects = () => true;
      retryAfter = '32';
      const { json } = await portal.call('triager', WORKLOADS);
      expect(json.clusters).toMatchObject([
        { isBusy: true, message: expect.stringMatching(/^test is busy/) },
      ]);
    });

    it('leaves the retries to kubectl', async () => {
      rejects = ({ url }) => url.endsWith('/services');
      retryAfter = '3';
      const reply = await portal.proxy('admin', '/api/v1/services');
      expect([reply.status, reply.headers['retry-after'], rejected]).toEqual([
        429,
        '3',
        1,
      ]);
    });

    it('is not sent the write of a user who has been locked meanwhile', async () => {
      retryAfter = '25';
      const reply = once(portal.open(...restart('maintainer')), 'response');
      await waitFor('the first attempt', async () => rejected > 0);
      await portal.call('auditor', 'locks', {
        body: { subject: 'user:default/maintainer', reason: 'Laptop stolen' },
      });
      expect([(await reply)[0].statusCode, rejected]).toEqual([429, 1]);
    }, 20_000);
  });
});
