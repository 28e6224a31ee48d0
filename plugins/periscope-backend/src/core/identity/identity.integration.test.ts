import { mockCredentials } from '@backstage/backend-test-utils';
import { describeWith, waitFor } from '@periscope/sandbox';
import { finished } from 'node:stream/promises';
import { group, GROUP_TIERS, user } from '../../__testUtils__/entities';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const PODS = '/api/v1/namespaces/shop/pods';
const ROUTES = [
  'whoami',
  'clusters',
  `clusters/test/proxy${PODS}`,
  'entities/component/default/checkout/workloads',
  'audit',
];

describeWith(['cluster'], 'who the cluster sees', () => {
  const env = useSandboxPortal();

  async function identityOf(name, portal = env.portal, headers = {}) {
    const reply = await portal.proxy(name, PODS, { headers });
    return (await env.apiEventOf(reply)).impersonatedUser;
  }

  async function periscopeCalls() {
    const events = await env.cluster.auditLog();
    return events.filter(e => e.user.username.endsWith('periscope-bridge'));
  }

  it.each([
    ['reader', 'read'],
    ['triager', 'triage'],
    ['writer', 'write'],
    ['maintainer', 'maintain'],
    ['admin', 'admin'],
  ])('sends %s with the group of the %s tier', async (name, tier) => {
    expect(await identityOf(name)).toEqual({
      username: `user:default/${name}`,
      groups: [`periscope-tier:${tier}`, 'system:authenticated'],
    });
  });

  it('counts parent groups, takes the highest tier, and survives a cycle', async () => {
    env.portal.entities.push(
      user('many', 'viewers', 'a'),
      group('a', 'b'),
      group('b', 'a', 'leads'),
    );
    expect((await env.portal.call('many', 'whoami')).json).toEqual({
      subject: 'user:default/many',
      groups: ['a', 'b', 'leads', 'viewers'].map(g => `group:default/${g}`),
      mode: 'tier',
      tier: 'maintain',
      auditScope: 'self',
      mayLock: false,
      permissions: ['read', 'logs', 'write', 'exec', 'reveal', 'audit'],
    });
    expect((await identityOf('many')).groups).toContain(
      'periscope-tier:maintain',
    );
  });

  it('ignores letter case in groupTiers, and takes full refs', async () => {
    const portal = await env.startPortal({
      authorization: { groupTiers: { 'Group:Default/SALES': 'triage' } },
    });
    expect((await identityOf('outsider', portal)).groups).toContain(
      'periscope-tier:triage',
    );
  });

  it('gives defaultTier only to users in no listed group', async () => {
    const portal = await env.startPortal({
      authorization: { defaultTier: 'triage' },
    });
    expect((await identityOf('outsider', portal)).groups[0]).toMatch(/triage/);
    expect((await identityOf('reader', portal)).groups[0]).toMatch(/read/);
  });

  it("lets a credential's authorization replace the keys that it names", async () => {
    const portal = await env.startPortal({
      authorization: { groupTiers: GROUP_TIERS, defaultTier: 'triage' },
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server],
          authorization: { groupTiers: { engineering: 'read' } },
        },
      ],
    });
    expect((await identityOf('writer', portal)).groups[0]).toMatch(/read/);
    expect((await identityOf('admin', portal)).groups[0]).toMatch(/triage/);
    expect((await portal.call('writer', 'whoami')).json.tier).toBe('write');
    expect((await portal.call('writer', 'clusters')).json.items).toEqual([
      {
        name: 'test',
        title: 'test',
        backend: 'token',
        source: 'catalog',
        entityRef: 'resource:default/test',
        mode: 'tier',
        hasAccess: true,
        tier: 'read',
        status: 'ok',
      },
    ]);
  });

  it("ignores the caller's own impersonation headers", async () => {
    const seen = await identityOf('reader', env.portal, {
      'impersonate-user': 'user:default/admin',
      'impersonate-group': ['periscope-tier:admin', 'system:masters'],
      'impersonate-uid': '1',
      'impersonate-extra-scopes': 'all',
    });
    expect(seen).toEqual({
      username: 'user:default/reader',
      groups: ['periscope-tier:read', 'system:authenticated'],
    });
  });

  it('tells a user with no tier why, and calls no cluster', async () => {
    const before = await periscopeCalls();
    const replies = await Promise.all([
      ...ROUTES.slice(1).map(route => env.portal.call('outsider', route)),
      env.portal.proxy('outsider', `${PODS}/web`, { method: 'DELETE' }),
      env.portal.call('outsider', 'clusters/test/actions/restart', {
        body: { kind: 'Deployment', namespace: 'shop', name: 'web' },
      }),
    ]);
    for (const reply of replies) {
      expect(reply.status).toBe(403);
      expect(reply.text).toContain('none of your groups (sales) is mapped');
    }
    expect((await env.portal.call('outsider', 'whoami')).json.tier).toBeNull();

    // A later call marks the point up to which the log is complete.
    await identityOf('reader');
    expect(await periscopeCalls()).toHaveLength(before.length + 1);

    const records = await env.portal.records('actor=outsider');
    expect(records.map(r => [r.verb, r.outcome, r.tier]).sort()).toEqual([
      ...Array(3).fill(['access', 'denied', null]),
      ['delete', 'denied', null],
      ['list', 'denied', null],
      ['restart', 'denied', null],
    ]);
  });

  it.each(ROUTES)(
    'answers %s with 401 without a token, 403 for a service',
    async route => {
      const asService = { authorization: mockCredentials.service.header() };
      const asInvalid = { authorization: mockCredentials.user.invalidHeader() };
      const call = headers => env.portal.call(undefined, route, { headers });
      expect((await call({})).status).toBe(401);
      expect((await call(asInvalid)).status).toBe(401);
      expect((await call(asService)).status).toBe(403);
    },
  );

  it('gives its own denials under proxy/ as Kubernetes Status objects', async () => {
    expect((await env.portal.proxy(undefined, PODS)).json).toMatchObject({
      kind: 'Status',
      code: 401,
      reason: 'Unauthorized',
    });
    const unknown = await env.portal.call('reader', 'clusters/nope/proxy/api');
    expect(unknown.json).toMatchObject({
      kind: 'Status',
      code: 404,
      message: expect.stringContaining('No cluster is registered as "nope"'),
    });
  });

  it('denies when groups cannot be read', async () => {
    const portal = await env.startPortal({
      authorization: { defaultTier: 'admin' },
    });
    portal.catalogIsDown = true;
    const reply = await portal.proxy('admin', PODS);
    expect(reply.status).toBe(503);
    expect(reply.json.message).toContain('groups could not be read');
  });

  it('ends an open watch, and denies new calls, once the user leaves their group', async () => {
    const { portal } = env;
    const others = portal.entities;
    portal.entities = [...others, user('leaver', 'viewers')];
    const watchAs = name =>
      portal.stream(name, `clusters/test/proxy${PODS}?watch=true`);
    const [watch, kept] = [await watchAs('leaver'), await watchAs('reader')];
    expect(watch.statusCode).toBe(200);

    portal.entities = [...others, user('leaver', 'sales')];
    await expect(finished(watch.resume())).rejects.toThrow('aborted');
    await waitFor(
      'a denial',
      async () => (await portal.proxy('leaver', PODS)).status === 403,
    );
    expect(kept.resume().destroyed).toBe(false);
    kept.destroy();
  });
});
