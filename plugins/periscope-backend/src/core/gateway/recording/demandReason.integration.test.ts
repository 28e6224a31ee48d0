import { describeWith } from '@periscope/sandbox';
import { once } from 'node:events';
import { grantAccess, RULE } from '../../../__testUtils__/elevation';
import {
  create,
  encodeRelease,
  recordSecret,
  releaseJson,
} from '../../../__testUtils__/helm';
import {
  configMap,
  containers,
  pod,
  workload,
} from '../../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../../__testUtils__/ShellClient';
import { TestPortal } from '../../../__testUtils__/TestPortal';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const CORE = '/api/v1/namespaces/shop';
const WHY = 'Zoë said: 100% "load" test';
const WEB = { kind: 'Deployment', namespace: 'shop', name: 'web' };

describeWith(['cluster'], 'reasons', () => {
  const env = useSandboxPortal();
  let portal: TestPortal;
  const headerOf = (reason?: string) =>
    reason ? { 'x-periscope-reason': encodeURIComponent(reason) } : {};
  const queryOf = (reason?: string) =>
    new URLSearchParams(reason ? { reason } : {});

  beforeAll(async () => {
    const secret = {
      ...configMap('db'),
      kind: 'Secret',
      data: { a: btoa('value') },
    };
    await env.cluster.admin.apply(
      workload('Deployment', 'web'),
      pod('web', { containers: containers('idle') }),
      secret,
    );
    await create(
      env.cluster,
      recordSecret('app', encodeRelease(releaseJson('app'))),
    );
    await env.cluster.admin.kubectl([
      '-n=shop',
      'wait',
      '--for=condition=Ready',
      'pod/web',
    ]);
    portal = await env.startPortal({
      authorization: { requireReason: true },
      elevation: { rules: [RULE] },
    });
  });

  const CALLS = {
    'a write through the proxy': reason =>
      portal.proxy('writer', `${CORE}/configmaps`, {
        body: configMap('proxied'),
        headers: headerOf(reason),
      }),
    'a read of a Secret through the proxy': reason =>
      portal.proxy('writer', `${CORE}/secrets/db`, {
        headers: headerOf(reason),
      }),
    'an action': reason =>
      portal.call('writer', 'clusters/test/actions/restart', {
        body: { ...WEB, reason },
      }),
    'a reveal': reason =>
      portal.call('writer', 'clusters/test/actions/reveal', {
        body: { ...WEB, kind: 'Secret', name: 'db', key: 'a', reason },
      }),
    'an apply': reason =>
      portal.call('writer', `clusters/test/apply?${queryOf(reason)}`, {
        body: JSON.stringify(configMap('applied')),
      }),
    'a reveal of a Helm release': reason =>
      portal.call(
        'writer',
        `clusters/test/helm/releases/shop/app?reveal=true&${queryOf(reason)}`,
      ),
    async 'a shell'(reason) {
      const socket = ShellClient.socket(portal, 'writer', {
        path: execPath(['true']),
        control: 'true',
        ...(reason && { reason }),
      });
      const { status = 200, message = '' } = JSON.parse(
        String((await once(socket, 'message'))[0]),
      );
      await once(socket, 'close');
      return { status, text: message };
    },
  };

  it.each(Object.entries(CALLS))(
    '%s is rejected without one, and recorded with it',
    async (_, call) => {
      const rejected = await call(undefined);
      expect([rejected.status, rejected.text]).toEqual([
        400,
        expect.stringMatching(/test requires a reason.*--reason/),
      ]);
      expect((await portal.records())[0]).toMatchObject({
        outcome: 'denied',
        reason: 'No reason was given',
      });

      expect((await call(WHY)).status).toBeLessThan(300);
      expect(
        (await portal.records()).find(({ verb }) => !verb.endsWith('-closed')),
      ).toMatchObject({ outcome: 'success', note: WHY });
    },
  );

  it('needs none for reads and dry runs, and tells the screens where it does', async () => {
    const replies = await Promise.all([
      portal.proxy('writer', `${CORE}/pods/web/log`),
      portal.proxy('writer', `${CORE}/pods/web`, {
        method: 'DELETE',
        body: { dryRun: ['All'] },
      }),
      portal.call('writer', 'clusters/test/apply?dryRun=true', {
        body: JSON.stringify(configMap('dry')),
      }),
      portal.call('writer', 'clusters/test/helm/releases/shop/app'),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    const required = async (one: TestPortal) =>
      (await one.call('writer', 'whoami')).json.reasonRequiredOn;
    expect([await required(portal), await required(env.portal)]).toEqual([
      ['test'],
      undefined,
    ]);
  });

  it.each([
    ['%20%20', /requires a reason/],
    ['100%', /percent-encoded/],
    ['two%0Alines', /one line/],
    ['x'.repeat(501), /500/],
  ])('rejects a blank or malformed one: %.12s', async (reason, message) => {
    const reply = await portal.proxy('writer', `${CORE}/configmaps`, {
      body: configMap('never'),
      headers: { 'x-periscope-reason': reason },
    });
    expect([reply.status, reply.json.message]).toEqual([
      400,
      expect.stringMatching(message),
    ]);
  });

  it("takes a grant's reason for what is done under it, unless the user gives another", async () => {
    await grantAccess(portal, 'reader');
    const restart = (reason?: string) =>
      portal.call('reader', 'clusters/test/actions/restart', {
        body: { ...WEB, reason },
      });
    await restart();
    await restart('Another');
    expect(await portal.records('actor=reader&verb=restart')).toMatchObject([
      { outcome: 'success', note: 'Another' },
      { outcome: 'success', note: 'An incident' },
    ]);
    expect(
      (await portal.call('reader', 'whoami')).json.reasonRequiredOn,
    ).toBeUndefined();
  });
});
