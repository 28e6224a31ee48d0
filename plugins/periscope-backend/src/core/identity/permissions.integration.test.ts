import { PERMISSION_NAMES } from '@periscope/plugin-periscope-common';
import { describeWith } from '@periscope/sandbox';
import { user } from '../../__testUtils__/entities';
import { configMap, workload } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const SHOP = 'clusters/test/proxy/api/v1/namespaces/shop';
const EMPTY_PATCH = {
  method: 'PATCH',
  body: {},
  headers: { 'content-type': 'application/merge-patch+json' },
};

const CALLS = [
  ['read', `${SHOP}/pods`],
  ['read', 'clusters'],
  ['read', 'entities/component/default/checkout/workloads'],
  ['read', 'clusters/test/helm/releases/shop/a'],
  ['read logs', `${SHOP}/pods/a/log`],
  ['read write', `${SHOP}/configmaps/a`, EMPTY_PATCH],
  ['read write', 'clusters/test/apply?dryRun=true', { body: configMap('a') }],
  [
    'read write',
    'clusters/test/actions/restart',
    { body: { kind: 'Deployment', namespace: 'shop', name: 'web' } },
  ],
  ['read exec', `${SHOP}/pods/a/exec`],
  ['read exec', `${SHOP}/pods/a/proxy/`],
  ['read write exec', `${SHOP}/pods/a/proxy/`, EMPTY_PATCH],
  ['read logs exec', 'clusters/test/proxy/api/v1/nodes/a/proxy/'],
  ['read write exec', `${SHOP}/pods/a/ephemeralcontainers`, EMPTY_PATCH],
  ['read reveal', `${SHOP}/secrets`],
  ['read reveal', 'clusters/test/helm/releases/shop/a?reveal=true'],
  ['read write reveal', `${SHOP}/secrets/a`, EMPTY_PATCH],
  ['read write reveal', `${SHOP}/serviceaccounts/default/token`, { body: {} }],
  ['read reveal', `${SHOP}/configmaps/sh.helm.release.v1.a.v1`],
  [
    'read write reveal',
    `${SHOP}/configmaps/sh.helm.release.v1.a.v1`,
    EMPTY_PATCH,
  ],
  ['read logs', 'clusters/test/logs?namespace=shop'],
  ['audit', 'audit'],
  ['audit', 'audit/export'],
];

describeWith(['cluster'], "Backstage's permissions", () => {
  const env = useSandboxPortal();
  let portal;
  beforeAll(async () => {
    await env.cluster.admin.apply(workload('Deployment', 'web'));
    portal = await env.startPortal({
      entities: [...PERMISSION_NAMES, 'answer']
        .map(permission => user(`no-${permission}`, 'sre'))
        .concat(user('maybe', 'sre')),
      policy(name, permission) {
        if (name === 'no-answer') {
          throw new Error('the policy is down');
        }
        const result =
          `periscope.${name.slice('no-'.length)}` === permission
            ? 'DENY'
            : 'ALLOW';
        return name === 'maybe' ? 'CONDITIONAL' : result;
      },
    });
  });

  it.each(PERMISSION_NAMES)(
    'denies exactly the calls that need periscope.%s without it',
    async permission => {
      const denied = [];
      for (const [, path, options] of CALLS) {
        const reply = await portal.call(`no-${permission}`, path, options);
        denied.push([
          path,
          reply.status === 403 &&
            reply.text.includes(`permission periscope.${permission}`),
        ]);
      }
      expect(denied).toEqual(
        CALLS.map(([needs, path]) => [
          path,
          needs.split(' ').includes(permission),
        ]),
      );
    },
  );

  it('records the denial, and disables the control', async () => {
    expect(await portal.records('actor=no-write&verb=restart')).toMatchObject([
      { outcome: 'denied', reason: 'No permission periscope.write' },
    ]);
    const { clusters } = (
      await portal.call(
        'no-write',
        'entities/component/default/checkout/workloads',
      )
    ).json;
    expect(clusters[0].items[0].restart).toEqual({
      allowed: false,
      reason: expect.stringContaining('periscope.write'),
    });
  });

  it('widens nothing, and takes no other answer than ALLOW for one', async () => {
    expect((await portal.call('outsider', `${SHOP}/pods`)).status).toBe(403);
    expect((await portal.call('reader', `${SHOP}/secrets`)).status).toBe(403);
    expect((await portal.call('maybe', `${SHOP}/pods`)).status).toBe(403);
    expect((await portal.call('no-answer', `${SHOP}/pods`)).status).toBe(503);
  });

  it('registers them', async () => {
    const { json } = await portal.call(
      'admin',
      '.well-known/backstage/permissions/metadata',
    );
    expect(json.permissions.map(({ name }) => name)).toEqual(
      PERMISSION_NAMES.map(permission => `periscope.${permission}`),
    );
  });
});
