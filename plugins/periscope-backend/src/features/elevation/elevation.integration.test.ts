import { mockCredentials } from '@backstage/backend-test-utils';
import { describeWith, freePort, waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  ask,
  grantAccess,
  RULE,
  storyOf,
  take,
} from '../../__testUtils__/elevation';
import { user } from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { STORES } from '../../__testUtils__/stores';
import { TestPortal } from '../../__testUtils__/TestPortal';

const MORE_CLUSTERS = ['a', 'b', 'c', 'd', 'e'];
const REQUESTERS =
  'racer hasty brief patient limited eager dropped unrecorded old templated'.split(
    ' ',
  );
const RULES = [
  { ...RULE, clusters: ['test', 'closed', ...MORE_CLUSTERS] },
  // On-call users may also approve, and may request a higher tier, for less time, from other approvers.
  {
    ...RULE,
    groups: ['on-call'],
    clusters: ['*'],
    maxTier: 'admin',
    maxMinutes: 5,
    approvers: ['on-call', 'security'],
  },
];

const denialOf = ({ status, json: body }) => `${status} ${body.error?.message}`;

let cluster: MockCluster;
beforeAll(async () => {
  cluster = await MockCluster.start();
});
afterAll(() => cluster.stop());

function start(more) {
  const { server, ca, tokenFile } = cluster;
  const entry = (name, authorization?) => ({
    name,
    backend: 'token',
    server,
    caData: ca,
    tokenFile,
    authorization,
  });
  return TestPortal.start({
    clusters: [
      ...['test', ...MORE_CLUSTERS].map(name => entry(name)),
      entry('closed', { allowedGroups: ['sre'] }),
      entry('raw', { mode: 'raw' }),
      { name: 'tunnel', backend: 'agent' },
    ],
    entities: [
      ...REQUESTERS.map(name => user(name, 'viewers')),
      user('admin2', 'sre'),
      user('blocked', 'viewers', 'sre'),
      user('pager', 'on-call', 'viewers'),
      user('tierless', 'on-call'),
    ],
    policy: name => (name === 'blocked' ? 'DENY' : 'ALLOW'),
    elevation: { rules: RULES },
    ...more,
  });
}

/** The group that the cluster is sent for a call of this user's. */
async function groupSent(portal, as) {
  const { status } = await portal.proxy(as, '/version');
  return status === 200
    ? cluster.requests.at(-1).headers['impersonate-group']
    : status;
}

for (const store of STORES) {
  describeWith(store.needs, `temporary access, on ${store.name}`, () => {
    let server;
    let one: TestPortal;
    let other: TestPortal;
    const ended = {};

    beforeAll(async () => {
      server = await store.start();
      one = await start({ database: server.database() });
      // SQLite serves one replica.
      other =
        store.name === 'SQLite'
          ? one
          : await start({ database: server.database() });
    });
    afterAll(async () => {
      await Promise.all(
        [...new Set([one, other])].map(portal => portal?.stop()),
      );
      await server?.stop();
    });

    it('takes no approval from a service that acts for the approver', async () => {
      const { json: grant } = await ask(one, 'templated');
      const token = mockCredentials.user.token('user:default/admin', {
        actor: { subject: 'plugin:scaffolder' },
      });
      const reply = await one.call(
        undefined,
        `borrow/grants/${grant.id}/approve`,
        { body: {}, headers: { authorization: `Bearer ${token}` } },
      );
      expect(denialOf(reply)).toMatch(/^403 .*not through plugin:scaffolder/);
      await take(one, 'templated', 'withdraw', grant);
    });

    it('grants a tier until the very moment that it expires', async () => {
      const grant = await grantAccess(one, 'brief', { seconds: 1 });
      expect(await groupSent(one, 'brief')).toBe('periscope-tier:write');
      await sleep(Date.parse(grant.endsAt) - Date.now() + 2);
      expect(await groupSent(one, 'brief')).toBe('periscope-tier:read');
      expect(denialOf(await take(other, 'admin', 'revoke', grant))).toMatch(
        /^409 .* has expired/,
      );
      ended.expired = grant;
    });

    it('lets a request lapse', async () => {
      ended.lapsed = (await ask(one, 'patient')).json;
      const { askedAt, endsAt, id } = ended.lapsed;
      expect(Date.parse(endsAt) - Date.parse(askedAt)).toBe(3_600_000);
      await one.knex('grants').where({ id }).update({ ends_ms: Date.now() });
      expect(
        denialOf(await take(other, 'admin', 'approve', ended.lapsed)),
      ).toMatch(/^409 .* has lapsed/);
    });

    it('goes from a request to a grant on every replica, and back, with each step on record', async () => {
      const asked = await ask(one, 'reader', { reason: ' <b>=1</b>\nfix ' });
      const grant = asked.json;
      expect(asked.status).toBe(201);
      expect(grant).toMatchObject({
        state: 'pending',
        reason: '<b>=1</b>\nfix',
        steps: ['withdraw'],
      });
      expect(await groupSent(one, 'reader')).toBe('periscope-tier:read');
      expect((await other.call('admin', 'borrow')).json.others).toContainEqual({
        ...grant,
        steps: ['approve', 'refuse'],
      });

      const { endsAt } = (
        await take(other, 'admin', 'approve', grant, { note: 'Go on' })
      ).json;
      await waitFor(
        'the grant',
        async () => (await groupSent(one, 'reader')) === 'periscope-tier:write',
        { timeoutMs: 5000 },
      );
      const { items } = (await one.call('reader', 'clusters')).json;
      expect(items.filter(({ loan }) => loan)).toMatchObject([
        {
          name: 'test',
          tier: 'write',
          loan: { id: grant.id, tier: 'write', expiresAt: endsAt },
        },
      ]);
      await one.proxy('reader', '/api/v1/namespaces/shop/pods/a', {
        method: 'DELETE',
      });

      expect((await take(other, 'reader', 'return', grant)).json).toMatchObject(
        {
          state: 'returned',
          decidedBy: 'user:default/admin',
          steps: [],
        },
      );
      await waitFor(
        'its end',
        async () => (await groupSent(one, 'reader')) === 'periscope-tier:read',
        { timeoutMs: 5000 },
      );
      await one.proxy('reader', '/api/v1/namespaces/shop/pods/b', {
        method: 'DELETE',
      });
      expect((await one.records(`grant=${grant.id}`)).reverse()).toMatchObject([
        {
          verb: 'borrow-ask',
          outcome: 'success',
          tier: 'read',
          borrowedTier: 'write',
          borrowedSeconds: 600,
          note: grant.reason,
        },
        {
          verb: 'borrow-approve',
          actor: 'user:default/admin',
          name: 'user:default/reader',
          note: 'Go on',
          expiresAt: endsAt,
        },
        { verb: 'delete', name: 'a', tier: 'write', grant: grant.id },
        { verb: 'borrow-return', outcome: 'success', tier: 'read' },
      ]);
      const [head, ...lines] = (
        await one.call('auditor', 'audit/export?format=csv&verb=delete')
      ).text
        .trim()
        .split('\r\n');
      const column = head.split(',').indexOf('grant');
      expect(lines.map(line => line.split(',')[column])).toEqual([
        '',
        grant.id,
      ]);
    });

    it('lets one of several decisions win', async () => {
      const grant = (await ask(one, 'racer')).json;
      const replies = await Promise.all([
        take(one, 'admin', 'approve', grant),
        take(other, 'admin2', 'refuse', grant),
        take(other, 'admin', 'approve', grant),
        take(one, 'admin2', 'approve', grant),
      ]);
      expect(replies.map(({ status }) => status).sort()).toEqual([
        200, 409, 409, 409,
      ]);
      const won = replies.find(({ status }) => status === 200).json;
      expect(
        (await one.call('racer', `borrow/grants/${grant.id}`)).json,
      ).toMatchObject({ state: won.state, decidedBy: won.decidedBy });
      const outcomes = (await storyOf(one, grant)).map(
        line => line.split(' ')[2],
      );
      expect(outcomes.sort()).toEqual([
        'denied',
        'denied',
        'denied',
        'success',
        'success',
      ]);
    });

    it('stores one of several requests that are made at once', async () => {
      const replies = await Promise.all(
        [one, other, one, other].map(portal => ask(portal, 'hasty')),
      );
      expect(replies.map(({ status }) => status).sort()).toEqual([
        201, 409, 409, 409,
      ]);
      expect((await one.call('hasty', 'borrow')).json.own).toHaveLength(1);
    });

    it('changes nothing if the record cannot be stored', async () => {
      const grant = (await ask(one, 'unrecorded')).json;
      const [reject, allow] = store.reject('intent');
      await one.knex.raw(reject);
      const replies = [
        await take(other, 'admin', 'approve', grant),
        await ask(one, 'unrecorded', { cluster: 'a' }),
      ];
      await one.knex.raw(allow);
      expect(replies.map(({ status }) => status)).toEqual([503, 503]);
      expect((await one.call('unrecorded', 'borrow')).json.own).toEqual([
        grant,
      ]);
    });

    it('pages through what a user may see', async () => {
      const all = (await one.call('admin', 'borrow/grants')).json.items;
      const first = (await one.call('admin', 'borrow/grants?limit=4')).json;
      const rest = (
        await one.call('admin', `borrow/grants?cursor=${first.nextCursor}`)
      ).json;
      expect(all).toHaveLength(7);
      expect([...first.items, ...rest.items].map(({ id }) => id)).toEqual(
        all.map(({ id }) => id),
      );
      expect(rest.nextCursor).toBeUndefined();
      expect(
        (await one.call('racer', 'borrow/grants')).json.items,
      ).toMatchObject([{ borrower: 'user:default/racer' }]);
      // An approver on the same cluster, but by another rule.
      expect((await one.call('auditor', 'borrow/grants')).json.items).toEqual(
        [],
      );
      expect(
        (await one.call('racer', `borrow/grants/${all[0].id}`)).status,
      ).toBe(404);
    });

    it('records once what time and app-config have ended, even if a replica stopped half way', async () => {
      ended.voided = await grantAccess(one, 'dropped');
      // As if another app-config had let this group approve.
      await one
        .knex('grants')
        .where({ id: ended.voided.id })
        .update({ approver_groups: '["group:default/leads"]' });
      const untilClosed = () =>
        waitFor(
          'the upkeep',
          async () => {
            const rows = await one.knex('grants').whereIn(
              'id',
              Object.values(ended).map(({ id }) => id),
            );
            await one
              .knex('backstage_backend_tasks__tasks')
              .where({ id: 'borrow-endings' })
              .update({ next_run_start_at: one.knex.fn.now() });
            return rows.every(({ id, state }) => ended[state]?.id === id);
          },
          { timeoutMs: 15_000 },
        );
      await untilClosed();
      await one
        .knex('grants')
        .where({ id: ended.expired.id })
        .update({ state: 'active' });
      await untilClosed();

      const endings = async grant =>
        (await storyOf(one, grant)).filter(line => !/^admin|-ask/.test(line));
      expect(await endings(ended.expired)).toEqual([
        'brief borrow-expire success',
      ]);
      expect(await endings(ended.lapsed)).toEqual([
        'patient borrow-lapse success',
      ]);
      expect(await endings(ended.voided)).toEqual([
        'dropped borrow-void success',
      ]);
      expect(await groupSent(other, 'dropped')).toBe('periscope-tier:read');
    }, 40_000);

    it("finds a grant's records by an index, and migrates down and up with the chain intact", async () => {
      const queries = [];
      one.knex.on('query', query => queries.push(query));
      await one.records(`grant=${ended.expired.id}`);
      const { sql, bindings } = queries.find(
        query =>
          query.sql.includes('{"grant":"') &&
          query.bindings.includes(ended.expired.id),
      );
      const plan = await one.knex.transaction(async transaction => {
        if (store.name === 'SQLite') {
          return transaction.raw(`explain query plan ${sql}`, bindings);
        }
        await transaction.raw('set local enable_seqscan = off');
        return (
          await transaction.raw(
            `explain ${sql.replace(/\$\d+/g, '?')}`,
            bindings,
          )
        ).rows;
      });
      expect(JSON.stringify(plan)).toContain('audit_entries_by_grant');

      const migration = {
        directory: join(__dirname, '../../../migrations'),
        name: '20261221140000_grants.js',
      };
      const before = await one.records();
      const isIntact = async () =>
        (await one.call('auditor', 'audit/verify', { method: 'POST' })).json
          .intact;
      await one.knex.migrate.down(migration);
      expect(await isIntact()).toBe(true);
      expect(denialOf(await one.call('reader', 'borrow'))).toMatch(
        /^503 The access requests could not be read/,
      );
      await one.knex.migrate.up(migration);
      expect(await one.records()).toEqual(before);
      expect(await isIntact()).toBe(true);
    });
  });
}

describe('who may request what', () => {
  const notifications = [];
  // It never answers, so a step that waited for it would not either.
  const silent = createServer(async request =>
    notifications.push(await json(request)),
  );
  let portal: TestPortal;

  beforeAll(async () => {
    const port = await freePort();
    await once(silent.listen(port, '127.0.0.1'), 'listening');
    portal = await start({
      authorization: { auditAdminGroups: [] },
      elevation: { rules: RULES, pagePath: '/kubernetes' },
      config: {
        discovery: {
          endpoints: [
            { target: `http://127.0.0.1:${port}`, plugins: ['notifications'] },
          ],
        },
      },
    });
  });
  afterAll(async () => {
    silent.close().closeAllConnections();
    await portal?.stop();
  });

  it('notifies the approvers and then the requester, and waits for neither', async () => {
    await grantAccess(portal, 'eager');
    await waitFor('both', () => notifications.length === 2);
    expect(notifications).toMatchObject([
      {
        recipients: {
          entityRef: ['group:default/sre'],
          excludeEntityRef: ['user:default/eager'],
        },
        payload: {
          title: 'eager asks for write on test',
          link: '/kubernetes/borrow',
        },
      },
      {
        recipients: { entityRef: ['user:default/eager'] },
        payload: { title: 'admin granted you write on test for 10 minutes' },
      },
    ]);
  });

  it("asks the database nothing about grants for a requester's calls", async () => {
    let reads = 0;
    portal.knex.on(
      'query',
      ({ sql }) => (reads += Number(sql.includes('`grants`'))),
    );
    for (let call = 0; call < 40; call++) {
      expect(await groupSent(portal, 'eager')).toBe('periscope-tier:write');
    }
    // The replica's own reading, and the upkeep, may fall in that time.
    expect(reads).toBeLessThan(6);
  });

  it('offers each tier above their own, for as long as one rule allows', async () => {
    const { offers } = (await portal.call('pager', 'borrow')).json;
    expect(offers.map(offer => offer.cluster)).toEqual([
      ...MORE_CLUSTERS,
      'test',
      'tunnel',
    ]);
    expect(offers[0].tiers).toEqual([
      { tier: 'triage', maxSeconds: 3600 },
      { tier: 'write', maxSeconds: 3600 },
      { tier: 'maintain', maxSeconds: 300 },
      { tier: 'admin', maxSeconds: 300 },
    ]);
  });

  it.each([
    [
      'reader',
      { tier: 'maintain' },
      'You may request up to write on test',
      'Above the limit of write',
    ],
    [
      'reader',
      { seconds: 3601 },
      'for up to 1 hour',
      'Longer than the limit of 1 hour',
    ],
    [
      'pager',
      { tier: 'admin' },
      'for up to 5 minutes',
      'Longer than the limit of 5 minutes',
    ],
    [
      'reader',
      { tier: 'read' },
      'Your own tier on test is read',
      'Not above their own tier',
    ],
    ['triager', {}, 'No rule lets you', 'No rule allows the request'],
    [
      'reader',
      { cluster: 'closed' },
      'may not use Periscope on closed',
      'Not in allowedGroups',
    ],
    ['pager', { cluster: 'raw' }, 'raw is in raw mode', 'Not in tier mode'],
    ['blocked', {}, 'periscope.read', 'No permission periscope.read'],
  ])('denies %s %j, on record once', async (as, more, message, reason) => {
    const [{ last }] = await portal.knex('audit_entries').max({ last: 'seq' });
    expect(denialOf(await ask(portal, as, more))).toMatch(
      new RegExp(`^403 .*${message}`),
    );
    const rows = await portal
      .knex('audit_entries')
      .where('seq', '>', last)
      .orderBy('seq', 'desc');
    expect(rows).toMatchObject([
      { outcome: 'denied', reason },
      { verb: 'borrow-ask', actor: `user:default/${as}` },
    ]);
  });

  it.each([
    [{ reason: ' ' }, '400 body.reason: say why'],
    [{ reason: 'a'.repeat(501) }, '400 body.reason: expected up to 500'],
    [{ reason: 'a\0' }, '400 body.reason: expected text without control'],
    [{ reason: 'a\u202Eb' }, '400 body.reason: expected text without control'],
    [{ seconds: 0 }, '400 body.seconds'],
    [{ seconds: '60' }, '400 body.seconds: expected a whole number'],
    [{ tier: 'root' }, '400 body.tier'],
    [{ borrower: 'admin' }, '400 body: unknown key borrower'],
    [{ cluster: 'nowhere' }, '404 No cluster is registered'],
  ])('names the fault in a request (%#)', async (more, message) => {
    expect(denialOf(await ask(portal, 'reader', more))).toContain(message);
  });

  it('takes a step only from the one whose step it is', async () => {
    const grant = (await ask(portal, 'pager', { tier: 'admin', seconds: 300 }))
      .json;
    const tried = async (as, step) =>
      denialOf(await take(portal, as, step, grant));
    expect(await tried('pager', 'approve')).toMatch(
      /^403 You cannot decide on your own/,
    );
    // They approve `write` for the same user, by the other rule.
    expect(await tried('admin', 'approve')).toMatch(
      /^403 You are in none of the groups/,
    );
    expect(await tried('tierless', 'withdraw')).toMatch(
      /^403 Only the user who asked/,
    );
    expect(await tried('tierless', 'revoke')).toMatch(
      /^409 .* has not been approved/,
    );
    expect(await tried('tierless', 'extend')).toMatch(/^400 path.step/);
    expect((await take(portal, 'tierless', 'approve', grant)).status).toBe(200);
    expect(await tried('auditor', 'refuse')).toMatch(
      /^409 .* already been approved/,
    );
    expect(
      (await portal.records(`grant=${grant.id}`, 'admin')).map(
        ({ reason }) => reason,
      ),
    ).toEqual([
      'It has already been approved',
      undefined,
      'It has not been approved',
      'Not their own request',
      'Not an approver',
      'Their own request',
      undefined,
    ]);
  });

  it("gives a granted admin tier none of that tier's permissions in Periscope", async () => {
    expect(await groupSent(portal, 'pager')).toBe('periscope-tier:admin');
    expect((await portal.call('pager', 'whoami')).json).toMatchObject({
      tier: 'read',
      auditScope: 'self',
    });
    expect(await portal.records('actor=eager', 'pager')).toEqual([]);
    expect(
      (await portal.call('pager', 'audit/verify', { method: 'POST' })).status,
    ).toBe(403);
    const grant = (await ask(portal, 'reader')).json;
    expect((await take(portal, 'pager', 'approve', grant)).status).toBe(403);
    expect(denialOf(await take(portal, 'blocked', 'approve', grant))).toContain(
      'periscope.read',
    );
  });

  it("lets no granted admin tier make an agent's token", async () => {
    const mint = as =>
      portal.call(as, 'clusters/tunnel/agent/token', { body: {} });
    const asked = await ask(portal, 'pager', {
      cluster: 'tunnel',
      tier: 'admin',
      seconds: 60,
    });
    expect(
      (await take(portal, 'auditor', 'approve', asked.json)).json.state,
    ).toBe('active');
    expect(denialOf(await mint('pager'))).toMatch(
      /^403 .*not through temporary access/,
    );
    expect((await mint('admin')).json).toHaveProperty('token');
  });

  it('grants a tier to a user who has no tier of their own, and keeps the higher of two grants', async () => {
    expect(await groupSent(portal, 'tierless')).toBe(403);
    const obtain = async tier =>
      (
        await take(
          portal,
          'auditor',
          'approve',
          (await ask(portal, 'tierless', { tier, seconds: 60 })).json,
        )
      ).json;
    const higher = await obtain('write');
    await obtain('read');
    expect(await groupSent(portal, 'tierless')).toBe('periscope-tier:write');
    await take(portal, 'auditor', 'revoke', higher);
    expect(await groupSent(portal, 'tierless')).toBe('periscope-tier:read');
  });

  it("bounds a user's requests, open and in a day", async () => {
    const open = [];
    for (const name of MORE_CLUSTERS) {
      open.push((await ask(portal, 'limited', { cluster: name })).json);
    }
    expect(denialOf(await ask(portal, 'limited'))).toMatch(
      /^429 The limit of 5 open requests and grants/,
    );
    await take(portal, 'limited', 'withdraw', open[0]);
    for (let made = 5; made < 50; made++) {
      await take(
        portal,
        'limited',
        'withdraw',
        (await ask(portal, 'limited')).json,
      );
    }
    expect(denialOf(await ask(portal, 'limited'))).toMatch(
      /^429 The limit of 50 requests in 24 hours/,
    );
  });

  it('removes what ended longer ago than records are kept', async () => {
    const grant = await grantAccess(portal, 'old');
    await take(portal, 'old', 'return', grant);
    const count = async () => (await portal.knex('grants')).length;
    const before = await count();
    await portal
      .knex('grants')
      .where({ id: grant.id })
      .update({ ends_ms: Date.now() - 91 * 86_400_000 });
    await portal.call(
      'admin',
      '.backstage/scheduler/v1/tasks/borrow-retention/trigger',
      { method: 'POST' },
    );
    await waitFor('its removal', async () => (await count()) < before, {
      timeoutMs: 10_000,
    });
    expect(await count()).toBe(before - 1);
  }, 15_000);
});

describe('a portal without periscope.elevation', () => {
  it('grants nothing, and reads no grant', async () => {
    const portal = await start({ elevation: undefined });
    try {
      const queries = [];
      portal.knex.on('query', ({ sql }) => queries.push(sql));
      expect((await portal.call('reader', 'borrow')).json).toMatchObject({
        isOn: false,
        offers: [],
      });
      expect(await groupSent(portal, 'reader')).toBe('periscope-tier:read');
      expect(queries.join()).not.toContain('`grants`');
      expect(denialOf(await ask(portal, 'reader'))).toMatch(
        /^403 No rule lets you/,
      );
    } finally {
      await portal.stop();
    }
  });
});
