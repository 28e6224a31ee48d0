import { describeWith, startPostgres, waitFor } from '@periscope/sandbox';
import { finished } from 'node:stream/promises';
import {
  grantAccess,
  RULE,
  storyOf,
  take,
} from '../../__testUtils__/elevation';
import { group, user } from '../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
} from '../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const SHOP = '/api/v1/namespaces/shop';
const CAT = execPath(['cat']);
const VIEWERS = ['revoked', 'expiring', 'leaver', 'stranded', 'muted'];

describeWith(['cluster', 'postgres'], 'grants on a cluster', () => {
  const env = useSandboxPortal();
  const options = {
    elevation: {
      rules: [{ ...RULE, groups: ['requesters', 'support'], maxTier: 'admin' }],
    },
    audit: { visibility: 'namespace' },
    entities: [
      ...VIEWERS.map(name => user(name, 'viewers', 'requesters')),
      user('tierless', 'requesters'),
      group('viewers'),
    ],
    policy: (name, permission) =>
      name === 'muted' && permission === 'periscope.write' ? 'DENY' : 'ALLOW',
  };
  const create = (portal, as, name) =>
    portal.proxy(as, `${SHOP}/configmaps`, { body: configMap(name) });
  let postgres;
  let one;
  let other;

  beforeAll(async () => {
    const { admin } = env.cluster;
    await waitFor('the pod', async () => {
      await admin.apply(
        pod('web', { containers: containers('web') }, CHECKOUT_LABELS),
      );
      return true;
    });
    postgres = await startPostgres();
    const database = { client: 'pg', connection: postgres.connection };
    one = await env.startPortal({ ...options, database });
    other = await env.startPortal({ ...options, database });
    await admin.kubectl([
      '-n=shop',
      'wait',
      '--for=condition=Ready',
      'pod/web',
    ]);
  });
  afterAll(async () => {
    await Promise.all([one?.stop(), other?.stop()]);
    await postgres?.stop();
  });

  it('lets the API server see the requester in the granted tier, and no longer once it is given back', async () => {
    expect((await create(one, 'triager', 'before')).status).toBe(403);
    const grant = await grantAccess(one, 'triager');
    const reply = await create(one, 'triager', 'during');
    expect(reply.status).toBe(201);
    expect((await env.apiEventOf(reply)).impersonatedUser).toEqual({
      username: 'user:default/triager',
      groups: ['periscope-tier:write', 'system:authenticated'],
    });
    await take(one, 'triager', 'return', grant);
    expect((await create(one, 'triager', 'after')).status).toBe(403);
    expect(await storyOf(one, grant)).toEqual([
      'triager borrow-ask success',
      'admin borrow-approve success',
      'triager create success',
      'triager borrow-return success',
    ]);
    // This portal has no notifications plugin.
    await waitFor('the warning', () =>
      one.logLines.join().includes('Nobody is notified'),
    );
  });

  it("gets round no Backstage permission, and opens no other user's records", async () => {
    await grantAccess(one, 'muted');
    expect((await create(one, 'muted', 'muted')).text).toContain(
      'permission periscope.write',
    );
    await grantAccess(one, 'tierless', { tier: 'admin' });
    expect((await one.proxy('tierless', '/api/v1/nodes')).status).toBe(200);
    expect(
      await one.records('actor=triager&verb=create', 'reader'),
    ).toHaveLength(3);
    expect(await one.records('actor=triager', 'tierless')).toEqual([]);
    expect(
      (await one.call('tierless', 'clusters/test/access')).json,
    ).toMatchObject({ tier: 'admin', loan: { tier: 'admin' }, sources: [] });
  });

  // All in one, since what is open is checked only every 20 seconds.
  it('ends within a minute what was opened with a grant, on another replica too, and nothing else', async () => {
    const alone = await env.startPortal(options);
    const ownShell = await ShellClient.open(one, 'triager', CAT);
    const live = await LiveClient.open(
      one,
      tokenOf('revoked'),
      'component:default/checkout',
    );
    await live.until('their own tier', ({ tier }) => tier === 'read');
    await grantAccess(one, 'triager');
    const revoked = await grantAccess(one, 'revoked');
    const left = await grantAccess(one, 'leaver');
    await grantAccess(alone, 'stranded');
    const expiring = await grantAccess(one, 'expiring', { seconds: 4 });
    const shells = await Promise.all([
      ...['expiring', 'revoked', 'leaver'].map(as =>
        ShellClient.open(one, as, CAT),
      ),
      ShellClient.open(alone, 'stranded', CAT),
    ]);
    const streams = await Promise.all(
      ['secrets?watch=true', 'pods/web/log?follow=true'].map(path =>
        one.stream('revoked', `clusters/test/proxy${SHOP}/${path}`),
      ),
    );
    const viewer = await one.stream(
      'leaver',
      'clusters/test/logs?namespace=shop&follow=true',
    );
    viewer.resume();
    const cut = streams.map(stream =>
      finished(stream.resume()).catch(() => {}),
    );
    expect(streams.map(({ statusCode }) => statusCode)).toEqual([200, 200]);
    await live.until('the grant', ({ loan }) => loan?.id === revoked.id);

    const startedAt = Date.now();
    await take(other, 'admin', 'revoke', revoked);
    const leaver = one.entities.findIndex(e => e.metadata.name === 'leaver');
    one.entities[leaver] = user('leaver', 'viewers');
    await alone.knex.schema.renameTable('grants', 'grants_away');

    await live.until(
      'their own tier again',
      ({ tier, loan }) => tier === 'read' && !loan,
    );
    expect(Date.now() - startedAt).toBeLessThan(10_000);
    await Promise.all([...shells.map(({ closed }) => closed), ...cut]);
    expect(Date.now() - startedAt).toBeLessThan(45_000);
    for (const shell of shells) {
      expect((await shell.records())[1].ended).toBe('access-lost');
    }
    expect(await shells[0].records()).toMatchObject([
      { verb: 'exec', grant: expiring.id },
      { verb: 'exec-closed', grant: expiring.id },
    ]);
    expect(
      (await one.call('admin', `borrow/grants/${left.id}`)).json.state,
    ).toBe('voided');

    const logReads = await waitFor(
      'the follow to go on',
      async () => {
        const records = await one.records(
          'actor=leaver&verb=logs&outcome=success',
        );
        return records.length === 2 ? records : undefined;
      },
      { timeoutMs: 15_000 },
    );
    expect(logReads.map(({ tier, grant }) => [tier, grant])).toEqual([
      ['read', undefined],
      ['write', left.id],
    ]);
    viewer.destroy();

    // It is the oldest, so it has been checked since its owner got a grant.
    ownShell.write('still here');
    await ownShell.sees('still here');

    expect((await alone.proxy('stranded', `${SHOP}/pods`)).status).toBe(200);
    expect((await create(alone, 'stranded', 'away')).status).toBe(403);
    await alone.knex.schema.renameTable('grants_away', 'grants');
    await waitFor(
      'the grant to be back',
      async () => (await create(alone, 'stranded', 'back')).status === 201,
    );
    live.socket.close();
    ownShell.socket.close();
  }, 90_000);
});
