import { describeWith, repoPath, waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { containers, workload } from '../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { Tunnel } from '../../core/clusters/transport/tunnel/Tunnel';

const HOME = '/api/v1/namespaces/periscope';
const podAs = serviceAccountName => ({
  apiVersion: 'v1',
  kind: 'Pod',
  metadata: { name: 'beside' },
  spec: { serviceAccountName, containers: containers('idle') },
});

describeWith(
  ['cluster'],
  "Periscope's own credentials, with the charts' defaults",
  () => {
    const env = useSandboxPortal({ route: 'tunnelled' });
    const kubectl = line => env.cluster.admin.kubectl(line.split(' '));
    const isolationOn = async portal =>
      (await portal.call('reader', 'clusters/test/diagnosis')).json.checks.find(
        ({ id }) => id === 'isolation',
      );
    let direct;

    beforeAll(async () => {
      direct = await env.startPortal();
      await kubectl('-n=periscope run web --image=idle');
      await kubectl('-n=periscope wait --for=condition=Ready pod/web');
    });

    it.each([
      [
        "mint the bridge's token",
        `${HOME}/serviceaccounts/periscope-bridge/token`,
        {},
      ],
      [
        "mint the agent's token",
        `${HOME}/serviceaccounts/periscope-agent/token`,
        {},
      ],
      [
        "mint a controller's token",
        '/api/v1/namespaces/kube-system/serviceaccounts/default/token',
        {},
      ],
      ['start a pod as the bridge', `${HOME}/pods`, podAs('periscope-bridge')],
      [
        'have a controller start one',
        '/apis/apps/v1/namespaces/periscope/deployments',
        workload('Deployment', 'beside', {}, 'periscope'),
      ],
      [
        'have a controller fill a Secret with a token',
        `${HOME}/secrets`,
        {
          metadata: {
            name: 'mine',
            annotations: {
              'kubernetes.io/service-account.name': 'periscope-bridge',
            },
          },
          type: 'kubernetes.io/service-account-token',
        },
      ],
    ])('let only admin %s', async (_, path, body) => {
      for (const as of ['writer', 'maintainer']) {
        const { status, json } = await direct.proxy(as, path, { body });
        expect(`${status} ${json.message}`).toMatch(
          /^403 .*Only the admin tier/,
        );
      }
      expect(
        (await direct.proxy('admin', `${path}?dryRun=All`, { body })).status,
      ).toBe(201);
    });

    it('let only admin open a shell beside the agent', async () => {
      const path = execPath(['cat']).replace('/shop/', '/periscope/');
      const shells = await Promise.all(
        ['triager', 'maintainer', 'admin'].map(as =>
          ShellClient.open(env.portal, as, path),
        ),
      );
      expect(
        shells.map(({ messages: [first] }) => first.status ?? first.type),
      ).toEqual([403, 403, 'opened']);
      expect(shells[0].messages[0].message).toContain('Only the admin tier');
      shells[2].socket.close();
    });

    it.each([
      `${HOME}/secrets/periscope-agent`,
      `${HOME}/%73ecrets`,
      '/api/v1/watch/namespaces/periscope/secrets?timeoutSeconds=1',
      '/api/v1/secrets',
      '/api/v1/secrets?fieldSelector=metadata.namespace%3Dperiscope&fieldSelector=',
      '/api/v1/secrets?watch=true&timeoutSeconds=1',
      '/api/v1/watch/secrets?timeoutSeconds=1',
    ])("let only admin read the agent's key at %s", async path => {
      const hasKey = async as =>
        (await env.portal.proxy(as, path)).text.includes('"keys"');
      expect(
        await Promise.all(['writer', 'maintainer', 'admin'].map(hasKey)),
      ).toEqual([false, false, true]);
    });

    it("leave other namespaces' Secrets to the tiers", async () => {
      await kubectl('-n=shop create secret generic own');
      expect(
        (await env.portal.proxy('writer', '/api/v1/secrets')).json.items.map(
          ({ metadata }) => metadata.name,
        ),
      ).toEqual(['own']);
    });

    it('keep no token in a Secret that a tier could read', async () => {
      const render = (...more) =>
        env.cluster.admin.helm([
          'template',
          repoPath('charts/periscope-rbac'),
          '--set=bridge.serviceAccount.name=b,bridge.serviceAccount.tokenSecret=true',
          ...more,
        ]);
      const listed =
        '--set=tiers.write.namespaces={shop},tiers.maintain.namespaces={shop}';
      await expect(render()).rejects.toThrow(
        'The write tier could read the token',
      );
      await expect(
        render(listed, '--set=helmReader.enabled=true'),
      ).rejects.toThrow('The read tier could read the token');
      expect(await render(listed)).toContain(
        'kubernetes.io/service-account-token',
      );
    });

    it('send no call that would end the tunnel for all users', async () => {
      const values = Array.from({ length: 1100 }, (_, i) =>
        String(i).padStart(63, 'v'),
      );
      const wide = workload('Deployment', 'wide', {});
      wide.spec.selector.matchExpressions = [
        { key: 'zone', operator: 'NotIn', values },
      ];
      await env.cluster.admin.apply(wide);
      const watch = await env.portal.stream(
        'reader',
        'clusters/test/proxy/api/v1/namespaces/shop/services?watch=true',
      );
      const { status, json } = await env.portal.call(
        'reader',
        'clusters/test/revisions?kind=Deployment&namespace=shop&name=wide',
      );
      expect(`${status} ${json.error.message}`).toMatch(
        /^414 .*label selector/,
      );
      expect((await env.portal.proxy('reader', '/version')).status).toBe(200);
      expect([
        watch.destroyed,
        env.portal.logLines.filter(line => line.includes('has ended')),
      ]).toEqual([false, []]);
      watch.destroy();
    });

    it('have the agent dial again at a GOAWAY, while a watch keeps the old tunnel open', async () => {
      const opened = jest.spyOn(Tunnel.prototype, 'open');
      const watch = await env.portal.stream(
        'reader',
        'clusters/test/proxy/api/v1/namespaces/shop/services?watch=true',
      );
      opened.mock.contexts.at(-1).close();
      opened.mockRestore();
      await waitFor(
        'a new tunnel',
        async () =>
          (await env.portal.proxy('reader', '/version')).status === 200,
        { timeoutMs: 15_000 },
      );
      await kubectl('-n=shop create service clusterip later --tcp=80');
      expect(String((await once(watch, 'data'))[0])).toContain('ADDED');
      watch.destroy();
    });

    it('have the paths that remain named by the connection check, until the set-up is safe', async () => {
      expect(await isolationOn(direct)).toMatchObject({
        status: 'warning',
        message: expect.stringMatching(
          /^The write tier can read Secrets.* in periscope, kube-system\. The write tier is bound across.*The triage tier is bound across/,
        ),
        fix: expect.stringContaining('listed namespaces'),
      });
      expect((await isolationOn(env.portal)).message).toMatch(
        /read Secrets.* in kube-system\. /,
      );

      const sees = (what, test) =>
        waitFor(what, async () => test(await isolationOn(direct)), {
          timeoutMs: 20_000,
        });
      await env.installRbac({ protection: { enabled: false } });
      await sees('the open namespace', ({ message }) =>
        /^The triage tier can take a ServiceAccount's token.* in periscope, kube-system/.test(
          message,
        ),
      );
      const listed = { namespaces: ['shop'] };
      await env.installRbac({
        tiers: { triage: listed, write: listed, maintain: listed },
      });
      await sees('the missing level', ({ message }) =>
        message.startsWith('No Pod Security level keeps a pod in shop'),
      );
      await kubectl(
        'label namespace shop pod-security.kubernetes.io/enforce=baseline',
      );
      await sees('no path', ({ status }) => status === 'ok');
    });
  },
);
