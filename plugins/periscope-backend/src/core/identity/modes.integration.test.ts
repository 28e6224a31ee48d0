import { describeWith } from '@periscope/sandbox';
import { group, user } from '../../__testUtils__/entities';
import { configMap, workload } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const PODS = '/api/v1/namespaces/shop/pods';
const WORKLOADS = 'entities/component/default/checkout/workloads';
const NO_MODE = {
  mode: undefined,
  groupTiers: undefined,
  auditAdminGroups: undefined,
};

describeWith(
  ['cluster'],
  'each mode and setting, from app-config to the cluster',
  () => {
    const env = useSandboxPortal();
    const kubectl = (line: string) =>
      env.cluster.admin.kubectl(line.split(' '));
    const withSettings = (authorization, more = {}) =>
      env.startPortal({ authorization, ...more });
    async function seenAs(name, portal) {
      const {
        user: credential,
        impersonatedUser,
        responseStatus,
      } = await env.apiEventOf(await portal.proxy(name, PODS));
      const groups = impersonatedUser?.groups.filter(
        g => g !== 'system:authenticated',
      );
      return [
        responseStatus.code,
        impersonatedUser?.username ?? credential.username,
        ...(groups ?? []),
      ];
    }
    const messageFor = async (name, portal) =>
      (await portal.call(name, WORKLOADS)).json.clusters[0].message;

    describe('shared', () => {
      beforeAll(() =>
        env.installRbac({ mode: 'shared', shared: { clusterRole: 'edit' } }),
      );

      it('is the default, sends no identity, warns, and still records the user', async () => {
        const portal = await withSettings(NO_MODE);
        expect(await seenAs('outsider', portal)).toEqual([
          200,
          'system:serviceaccount:periscope:periscope-bridge',
        ]);
        expect(portal.logLines.join()).toMatch(
          /in shared mode for .* cannot tell users apart: every user who can sign in/,
        );
        expect(
          (await portal.call('outsider', 'clusters')).json.items,
        ).toMatchObject([
          { mode: 'shared', tier: null, hasAccess: true, status: 'ok' },
        ]);

        await portal.proxy('outsider', '/api/v1/namespaces/shop/configmaps', {
          body: configMap('shared'),
        });
        expect(await portal.records('', 'outsider')).toMatchObject([
          {
            actor: 'user:default/outsider',
            mode: 'shared',
            tier: null,
            outcome: 'success',
          },
        ]);
        expect(await portal.records('', 'admin')).toEqual([]);
      });

      it('lets no identity impersonate, and has no impersonator', async () => {
        const portal = await withSettings(NO_MODE);
        const reply = await portal.proxy('admin', PODS, {
          headers: { 'impersonate-user': 'system:serviceaccount:shop:default' },
        });
        expect((await env.apiEventOf(reply)).impersonatedUser).toBeUndefined();
        await expect(
          kubectl('get clusterrole/periscope-impersonator'),
        ).rejects.toThrow('NotFound');
      });

      it('makes the members of allowedGroups its audit admins', async () => {
        const portal = await withSettings({
          ...NO_MODE,
          allowedGroups: ['sales'],
        });
        expect((await portal.call('outsider', 'whoami')).json).toMatchObject({
          mode: 'shared',
          auditScope: 'all',
        });
      });
    });

    describe('raw', () => {
      const raw = { ...NO_MODE, mode: 'raw' };
      beforeAll(async () => {
        await env.installRbac({
          mode: 'raw',
          groups: ['shop-team', 'Engineering', 'group:eu/ops', 'okta-devs'],
        });
        await kubectl(
          'create rolebinding team --clusterrole=view --group=periscope:shop-team --group=bs:shop-team --namespace=shop',
        );
      });

      it('sends each group, parents included, on a header line of its own', async () => {
        const portal = await withSettings(raw);
        expect(await seenAs('writer', portal)).toEqual([
          200,
          'user:default/writer',
          'periscope:engineering',
          'periscope:shop-team',
        ]);
        expect((await portal.call('admin', 'whoami')).json).toMatchObject({
          mode: 'raw',
          tier: null,
          auditScope: 'self',
        });
        expect(portal.logLines.join()).not.toContain('shared mode');
      });

      it("sends a group's namespace, a group that only the sign-in knows, and no name that is not plain", async () => {
        const portal = await withSettings(raw, {
          entities: [user('guest'), group('sre')],
          ownership: {
            guest: [
              'group:eu/ops',
              'group:default/okta-devs',
              'group:default/sre',
              'group:default/a,b',
              'group:default/a/b',
              'group:default/é',
            ],
          },
        });
        expect(await seenAs('guest', portal)).toEqual([
          403,
          'user:default/guest',
          'periscope:okta-devs',
          'periscope:eu/ops',
        ]);
        expect(await messageFor('guest', portal)).toContain(
          'you may not list workloads or pods in shop',
        );
      });

      it('sends a user in no group as themselves', async () => {
        expect(await seenAs('nobody', await withSettings(raw))).toEqual([
          403,
          'user:default/nobody',
        ]);
      });

      it('names a group that the cluster will not take, and forwardedGroups leaves it out', async () => {
        const entities = [user('both', 'shop-team', 'sales')];
        expect(
          await messageFor('both', await withSettings(raw, { entities })),
        ).toMatch(/in the group periscope:sales\..*forwardedGroups/);
        const portal = await withSettings(
          { ...raw, forwardedGroups: ['Shop-Team'] },
          { entities },
        );
        expect(await seenAs('both', portal)).toEqual([
          200,
          'user:default/both',
          'periscope:shop-team',
        ]);
      });

      it('uses groupPrefix, and never makes a reserved group of it', async () => {
        await env.installRbac({
          mode: 'raw',
          groups: ['shop-team', 'engineering'],
          groupPrefix: 'bs:',
        });
        const portal = await withSettings({ ...raw, groupPrefix: 'bs:' });
        expect(await seenAs('writer', portal)).toEqual([
          200,
          'user:default/writer',
          'bs:engineering',
          'bs:shop-team',
        ]);
        const dashed = await withSettings(
          { ...raw, groupPrefix: 'periscope-' },
          { entities: [user('sly', 'bridge')] },
        );
        expect(await seenAs('sly', dashed)).toEqual([403, 'user:default/sly']);
      });
    });

    describe('tier', () => {
      beforeAll(async () => {
        await env.installRbac({ groups: ['support'] });
        await env.cluster.admin.apply(workload('Deployment', 'web'));
      });

      it('adds the groups with includeGroups, so that a team can be given more in its own namespace', async () => {
        const setImage = portal =>
          portal.proxy(
            'triager',
            '/apis/apps/v1/namespaces/shop/deployments/web',
            {
              method: 'PATCH',
              headers: { 'content-type': 'application/json-patch+json' },
              body: [
                {
                  op: 'replace',
                  path: '/spec/template/spec/containers/0/image',
                  value: 'other',
                },
              ],
            },
          );
        await kubectl(
          'create rolebinding support --clusterrole=edit --group=periscope:support --namespace=shop',
        );
        const portal = await withSettings({ includeGroups: true });
        expect(await seenAs('triager', portal)).toEqual([
          200,
          'user:default/triager',
          'periscope-tier:triage',
          'periscope:support',
        ]);
        expect([
          (await setImage(env.portal)).status,
          (await setImage(portal)).status,
        ]).toEqual([403, 200]);

        const narrowed = await withSettings({
          includeGroups: true,
          forwardedGroups: ['support'],
        });
        expect(await seenAs('writer', narrowed)).toEqual([
          200,
          'user:default/writer',
          'periscope-tier:write',
        ]);
      });

      it('lets one cluster have a mode of its own', async () => {
        const { server, ca } = env.cluster;
        const cluster = {
          backend: 'token',
          server,
          caData: ca,
          tokenFile: env.tokenFile,
        };
        const portal = await withSettings(
          {},
          {
            clusters: [
              { ...cluster, name: 'test', authorization: { mode: 'raw' } },
              { ...cluster, name: 'usual' },
            ],
          },
        );
        expect(await seenAs('triager', portal)).toEqual([
          200,
          'user:default/triager',
          'periscope:support',
        ]);
        expect(
          (await portal.call('triager', 'clusters')).json.items.map(c => [
            c.mode,
            c.tier,
            c.source,
          ]),
        ).toEqual([
          ['raw', null, 'config'],
          ['tier', 'triage', 'config'],
        ]);
      });
    });

    it.each(['shared', 'tier', 'raw'])(
      'lets only allowedGroups in, in %s mode',
      async mode => {
        const portal = await withSettings({
          mode,
          allowedGroups: ['engineering'],
          auditAdminGroups: ['engineering', 'security'],
        });
        expect(
          (await portal.proxy('writer', '/version')).headers['audit-id'],
        ).toBeDefined();
        for (const name of ['admin', 'auditor']) {
          for (const route of [
            'clusters',
            'audit',
            WORKLOADS,
            `clusters/test/proxy${PODS}`,
            'clusters/test/diagnosis',
          ]) {
            const reply = await portal.call(name, route);
            expect([reply.status, reply.text]).toEqual([
              403,
              expect.stringContaining('among its allowedGroups'),
            ]);
          }
        }
        await portal.proxy('admin', `${PODS}/a`, { method: 'DELETE' });
        const records = await portal.records('actor=admin', 'writer');
        expect(
          records.map(({ verb, outcome }) => `${verb} ${outcome}`),
        ).toEqual(
          ['delete', 'access', 'list', 'access', 'access', 'access'].map(
            verb => `${verb} denied`,
          ),
        );
        expect(records[0]).toMatchObject({
          reason: 'Not in allowedGroups',
          mode,
        });
      },
    );
  },
);
