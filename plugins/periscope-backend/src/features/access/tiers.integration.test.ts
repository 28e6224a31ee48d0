import { describeWith, repoPath, waitFor } from '@periscope/sandbox';
import { readFileSync } from 'node:fs';
import { containers, pod, workload } from '../../__testUtils__/manifests';
import {
  APPS,
  patch,
  RESTART,
  SET_IMAGE,
  TIER_ACTIONS,
  tryAction,
} from '../../__testUtils__/tierActions';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const USERS = ['reader', 'triager', 'writer', 'maintainer', 'admin'];

const DOCUMENTED = readFileSync(repoPath('docs/operating/security.md'), 'utf8')
  .split('\n')
  .map(line =>
    line
      .split('|')
      .slice(1, -1)
      .map(cell => cell.trim()),
  )
  .filter(cells => /^(yes|no)$/.test(cells[1] ?? ''));

describeWith(['cluster'], 'what the tiers may do', () => {
  const env = useSandboxPortal();
  const kubectl = (line: string) => env.cluster.admin.kubectl(line.split(' '));
  const table = async () => {
    const rows = [];
    for (const action of Object.keys(TIER_ACTIONS)) {
      rows.push([
        action,
        ...(await Promise.all(
          USERS.map(as => tryAction(env.portal, as, action)),
        )),
      ]);
    }
    return rows;
  };
  const status = async (as: string, path: string, options?: object) =>
    (await env.portal.proxy(as, path, options)).status;
  const asCredential = async (path: string, ...identity: string[]) =>
    env.cluster.admin.kubectl([
      'get',
      `--raw=${path}`,
      '--kubeconfig=/dev/null',
      `--server=${env.cluster.server}`,
      `--certificate-authority=${env.cluster.dir}/pki/ca.crt`,
      `--token=${readFileSync(env.tokenFile, 'utf8').trim()}`,
      ...identity,
    ]);

  beforeAll(async () => {
    await env.cluster.admin.apply(
      ...['Deployment', 'StatefulSet', 'DaemonSet'].map(kind =>
        workload(kind, 'web', { kind }),
      ),
    );
    await waitFor('the pod', async () => {
      await env.cluster.admin.apply(
        pod('web', { containers: containers('idle') }),
      );
      return kubectl('wait pod/web --namespace=shop --for=condition=Ready');
    });
    await waitFor(
      'the policy',
      async () =>
        (await tryAction(env.portal, 'triager', 'Change an image')) === 'no',
    );
  });

  it('is what the table in the docs says, cell by cell', async () => {
    expect(await table()).toEqual(DOCUMENTED);
  });

  it('lets triager restart and scale for real, with kubectl too, and not change an image', async () => {
    const triager = await env.kubectlAs('triager');
    await triager.kubectl([
      'rollout',
      'restart',
      'deployment/web',
      'statefulset/web',
      'daemonset/web',
    ]);
    await triager.kubectl(['scale', 'deployment/web', '--replicas=2']);
    const body = { kind: 'Deployment', namespace: 'shop', name: 'web' };
    expect(
      (
        await env.portal.call('triager', 'clusters/test/actions/restart', {
          body,
        })
      ).status,
    ).toBe(200);

    const reply = await env.portal.proxy(
      'triager',
      `${APPS}/deployments/web`,
      SET_IMAGE,
    );
    expect([reply.status, reply.json.message]).toEqual([
      403,
      expect.stringContaining(
        'may restart and scale a workload, and change nothing else',
      ),
    ]);
    expect(await env.portal.recordOf(reply)).toMatchObject({
      outcome: 'denied',
    });
    const { spec } = JSON.parse(
      await kubectl('get deployment/web --namespace=shop --output=json'),
    );
    expect([spec.replicas, spec.template.spec.containers[0].image]).toEqual([
      2,
      'idle',
    ]);
  });

  it.each([
    ['a label', { metadata: { labels: { a: 'b' } } }],
    ['no labels', { metadata: { labels: null } }],
    ['an annotation', { metadata: { annotations: { a: 'b' } } }],
    ['no annotations', { metadata: { annotations: null } }],
    ['a finalizer', { metadata: { finalizers: ['example.com/a'] } }],
    [
      'an owner',
      {
        metadata: {
          ownerReferences: [
            { apiVersion: 'v1', kind: 'Pod', name: 'a', uid: 'b' },
          ],
        },
      },
    ],
    ['a pause', { spec: { paused: true } }],
    ['a strategy', { spec: { strategy: { rollingUpdate: { maxSurge: 5 } } } }],
    [
      "a pod's label",
      { spec: { template: { metadata: { labels: { a: 'b' } } } } },
    ],
    [
      "a pod's annotation",
      { spec: { template: { metadata: { annotations: { a: 'b' } } } } },
    ],
    [
      "a pod's ServiceAccount",
      {
        spec: {
          replicas: 3,
          template: { spec: { serviceAccountName: 'other' } },
        },
      },
    ],
  ])('denies triager %s, which writer may set', async (_, change) => {
    const path = `${APPS}/deployments/web?dryRun=All`;
    expect([
      await status('triager', path, patch(change)),
      await status('writer', path, patch(change)),
    ]).toEqual([403, 200]);
  });

  it('holds any user who is bound to periscope-triage to the same, whatever their group', async () => {
    await kubectl(
      'create rolebinding one --clusterrole=periscope-triage --user=user:default/reader --namespace=shop',
    );
    const path = `${APPS}/deployments/web?dryRun=All`;
    await waitFor(
      'the binding',
      async () => (await status('reader', path, RESTART())) === 200,
    );
    expect(await status('reader', path, SET_IMAGE)).toBe(403);
    await kubectl('delete rolebinding one --namespace=shop');
  });

  it('is the same in listed namespaces, and nothing outside them', async () => {
    const namespaces = ['shop'];
    await env.installRbac({
      tiers: Object.fromEntries(
        ['read', 'triage', 'write', 'maintain'].map(tier => [
          tier,
          { namespaces },
        ]),
      ),
    });
    expect(await table()).toEqual(DOCUMENTED);
    const outside = await Promise.all(
      USERS.map(as => status(as, '/api/v1/namespaces/default/pods')),
    );
    expect(outside).toEqual([403, 403, 403, 403, 200]);
  });

  it('leaves out a tier, adds extra rules from one tier up, and grants Helm reading only when asked', async () => {
    await env.installRbac({
      tiers: {
        admin: { enabled: false },
        triage: {
          restart: false,
          extraRules: [
            { apiGroups: [''], resources: ['nodes'], verbs: ['list'] },
          ],
        },
      },
      helmReader: { enabled: true, tiers: ['read'], namespaces: ['shop'] },
    });
    const statuses = (path: string) =>
      Promise.all(USERS.map(as => status(as, path)));
    expect(await statuses('/api/v1/nodes')).toEqual([403, 200, 200, 200, 403]);
    expect(await statuses('/api/v1/namespaces/shop/secrets')).toEqual([
      200, 403, 200, 200, 403,
    ]);
    expect(await status('reader', '/api/v1/namespaces/default/secrets')).toBe(
      403,
    );
    expect(await tryAction(env.portal, 'triager', 'Restart a workload')).toBe(
      'no',
    );
    expect(
      (await env.portal.call('admin', 'clusters')).json.items[0].message,
    ).toMatch(/may not act as you in the admin tier.*enable that tier/);
  });

  it('is the same under constrained impersonation', async () => {
    await env.installRbac({ constrainedImpersonation: { enabled: true } });
    expect(await table()).toEqual(DOCUMENTED);
    expect(
      (
        await env.portal.call('reader', 'clusters/test/diagnosis')
      ).json.checks.filter(c => c.status !== 'ok'),
    ).toMatchObject([{ id: 'isolation', status: 'warning' }]);
  });

  it('leaves a stolen credential every Secret without that, and no more than the highest tier with it', async () => {
    const off = { enabled: false };
    const tiers = { write: off, maintain: off, admin: off };
    const stolen = (namespace: string) =>
      asCredential(
        `/api/v1/namespaces/${namespace}/secrets`,
        '--as=system:kube-controller-manager',
      );
    await env.installRbac({ tiers });
    expect(await stolen('periscope')).toContain('SecretList');

    await env.installRbac({
      tiers,
      constrainedImpersonation: { enabled: true },
    });
    await expect(stolen('kube-system')).rejects.toThrow('Forbidden');
    await expect(asCredential('/api/v1/pods')).rejects.toThrow('Forbidden');
    expect(await tryAction(env.portal, 'triager', 'Restart a workload')).toBe(
      'yes',
    );
    const { clusters } = (
      await env.portal.call(
        'reader',
        'entities/component/default/checkout/helm',
      )
    ).json;
    expect(clusters).toMatchObject([
      { status: 'ok', denied: [{ driver: 'secret' }] },
    ]);
  });
});
