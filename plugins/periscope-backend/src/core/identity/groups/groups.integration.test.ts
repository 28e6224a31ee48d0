import { describeWith, waitFor } from '@periscope/sandbox';
import { ask, grantAccess, RULE, take } from '../../../__testUtils__/elevation';
import { group, user } from '../../../__testUtils__/entities';
import { extendedWith } from '../../../__testUtils__/extendedWith';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const PODS = '/api/v1/namespaces/shop/pods';
const refs = (...names) => names.map(name => `group:default/${name}`);

describeWith(['cluster'], 'a group that only the sign-in gives', () => {
  const env = useSandboxPortal();

  const start = (groupsFrom, more = {}) =>
    env.startPortal({
      entities: [user('sso'), group('support'), group('sre'), group('viewers')],
      ownership: {
        sso: refs('support'),
        nested: refs('shop-team'),
        reader: refs('sre'),
      },
      ...more,
      authorization: { groupsFrom, ...more.authorization },
    });

  /** The tier that the API server itself logs for a call. */
  async function tierSeen(portal, as) {
    const reply = await portal.proxy(as, PODS);
    expect(reply.status).toBe(200);
    const { impersonatedUser } = await env.apiEventOf(reply);
    return impersonatedUser.groups[0].replace('periscope-tier:', '');
  }
  const accessOf = async (portal, as) =>
    (await portal.call(as, 'clusters/test/access')).json;

  it.each([undefined, 'catalog'])(
    'is left out with groupsFrom: %s if it has an entity, and the denial says so',
    async groupsFrom => {
      const portal = await start(groupsFrom);
      const { status, json } = await portal.proxy('sso', PODS);
      expect(status).toBe(403);
      expect(json.message).toContain('left out (support)');
      expect(json.message).toContain('groupsFrom were signIn or both');
      expect(json.message).not.toContain('lists you in no group');

      expect(await tierSeen(portal, 'reader')).toBe('read');
      expect((await accessOf(portal, 'reader')).leftOut).toEqual([
        { group: 'group:default/sre', tier: 'admin' },
      ]);
      const denied = await portal.call(
        'reader',
        'clusters/test/actions/restart',
        { body: { kind: 'Deployment', namespace: 'shop', name: 'checkout' } },
      );
      expect(denied.status).toBe(403);
      expect(denied.json.error.message).toContain('left out (sre)');
    },
  );

  it("counts with signIn, where the catalog's groups and parents do not", async () => {
    const portal = await start('signIn');
    expect(await tierSeen(portal, 'sso')).toBe('triage');
    for (const [as, leftOut] of [
      ['admin', 'sre'],
      ['nested', 'engineering'],
    ]) {
      const { status, json } = await portal.proxy(as, PODS);
      expect(status).toBe(403);
      expect(json.message).toContain(`left out (${leftOut})`);
      expect(json.message).toContain('groupsFrom were both');
    }
  });

  it('counts with both, as do its parents, and the Access view says why', async () => {
    const portal = await start('both');
    expect(await tierSeen(portal, 'sso')).toBe('triage');
    expect(await tierSeen(portal, 'nested')).toBe('write');
    expect(await tierSeen(portal, 'maintainer')).toBe('maintain');
    expect((await accessOf(portal, 'nested')).sources).toEqual([
      {
        tier: 'write',
        path: refs('shop-team', 'engineering'),
        resolver: 'sign-in',
      },
    ]);
    expect((await accessOf(portal, 'reader')).sources).toEqual([
      { tier: 'admin', path: refs('sre'), resolver: 'sign-in' },
      { tier: 'read', path: refs('viewers') },
    ]);
  });

  it('lets its members ask for and approve a grant, which a token without the group neither uses nor ends', async () => {
    const ownership = { sso: refs('viewers'), admin: refs('sre') };
    const portal = await start('signIn', {
      ownership,
      elevation: { rules: [RULE] },
    });
    const { id } = await grantAccess(portal, 'sso');
    expect(await tierSeen(portal, 'sso')).toBe('write');

    ownership.sso = refs('support');
    await waitFor(
      'the new claims',
      async () => (await accessOf(portal, 'sso')).tier === 'triage',
      { timeoutMs: 15_000 },
    );
    expect(await tierSeen(portal, 'sso')).toBe('triage');
    expect((await portal.call('admin', `borrow/grants/${id}`)).json.state).toBe(
      'active',
    );
  });

  it('is named when its members may not ask for or approve a grant', async () => {
    const portal = await start('catalog', {
      ownership: { sso: refs('viewers'), triager: refs('sre') },
      elevation: { rules: [RULE] },
    });
    expect((await ask(portal, 'sso')).text).toContain('left out (viewers)');
    const { json: grant } = await ask(portal, 'reader');
    const reply = await take(portal, 'triager', 'approve', grant);
    expect(reply.status).toBe(403);
    expect(reply.text).toContain('left out (sre)');
  });

  it('is not reported by the review for having no entity', async () => {
    await env.cluster.admin.apply({
      apiVersion: 'rbac.authorization.k8s.io/v1',
      kind: 'RoleBinding',
      metadata: { name: 'from-sso', namespace: 'shop' },
      roleRef: { kind: 'ClusterRole', name: 'view' },
      subjects: [{ kind: 'Group', name: 'periscope:from-sso' }],
    });
    const reported = async (groupsFrom, features?) => {
      const portal = await start(groupsFrom, {
        ownership: { admin: refs('sre') },
        features,
      });
      const { json } = await portal.call('admin', 'clusters/test/rbac/review');
      return json.items.some(({ rule }) => rule === 'not-in-catalog');
    };
    const resolver = {
      id: 'ldap',
      resolveGroups: async () => ({ groups: [] }),
    };
    expect(await reported('catalog')).toBe(true);
    expect(await reported('signIn')).toBe(false);
    expect(await reported('both')).toBe(false);
    expect(
      await reported('catalog', [extendedWith({ groupResolvers: [resolver] })]),
    ).toBe(false);
  });

  it("is joined by those of a module's resolver, whose outage denies calls and ends no grant", async () => {
    let isDown = false;
    const resolver = {
      id: 'ldap',
      async resolveGroups({ userEntityRef }) {
        if (isDown) {
          throw new Error('down');
        }
        return { groups: /sso$/.test(userEntityRef) ? refs('viewers') : [] };
      },
    };
    const portal = await start('catalog', {
      features: [extendedWith({ groupResolvers: [resolver] })],
      elevation: { rules: [RULE] },
    });
    expect(await tierSeen(portal, 'sso')).toBe('read');
    expect((await accessOf(portal, 'sso')).sources).toEqual([
      { tier: 'read', path: refs('viewers'), resolver: 'ldap' },
    ]);
    await grantAccess(portal, 'sso');

    isDown = true;
    await waitFor(
      'the cached groups to expire',
      async () => (await portal.proxy('sso', PODS)).status === 503,
      { timeoutMs: 15_000 },
    );
    isDown = false;
    expect(await tierSeen(portal, 'sso')).toBe('write');
  });
});
