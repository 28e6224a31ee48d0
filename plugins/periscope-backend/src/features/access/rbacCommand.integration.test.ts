import { readManifest, TIERS } from '@periscope/plugin-periscope-common';
import {
  capture,
  describeWith,
  repoPath,
  waitFor,
  waitForAdmission,
} from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { tokenOf } from '../../__testUtils__/LiveClient';
import { configMap } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const { runInProcess } = jest.requireActual(
  repoPath('packages/cli/src/__testUtils__/runInProcess'),
);

describeWith(['cluster'], 'periscope rbac', () => {
  const env = useSandboxPortal();
  const kubectl = (line, input?) =>
    env.cluster.admin.kubectl(line.split(' '), input);

  /** Through the portal as a user, or else with the admin's kubeconfig. An object becomes a file. */
  async function rbac(line, content?, as?) {
    const { dir, admin } = env.cluster;
    const args = ['rbac', ...line.split(' ')];
    if (content) {
      args.push(join(dir, 'file.yaml'));
      await writeFile(
        args.at(-1),
        typeof content === 'string'
          ? content
          : JSON.stringify(content, null, 1),
      );
    }
    const result = await runInProcess(
      as ? [...args, '--cluster=test'] : args,
      as
        ? {
            PERISCOPE_URL: `http://127.0.0.1:${env.portal.port}`,
            PERISCOPE_TOKEN: tokenOf(as),
          }
        : { KUBECONFIG: admin.kubeconfig },
    );
    return line.includes('--json') && result.stdout
      ? { ...result, ...JSON.parse(result.stdout) }
      : result;
  }
  const intent = (name, ...grants) => ({
    name,
    bridge: { serviceAccount: 'periscope/periscope-bridge' },
    grants,
  });
  const grant = (group, tier, ...namespaces) => ({ group, tier, namespaces });
  const SHOP = intent('shop', grant('shop-team', 'write', 'shop'));
  const done = ({ items }) =>
    items.map(({ operation, namespace, name }) =>
      [operation, namespace ?? '*', name].join(' '),
    );
  const findings = ({ items }) =>
    items.map(({ rule, object }) => `${rule} ${object.name}`).sort();
  const versions = () =>
    kubectl(
      'get rolebindings,clusterrolebindings,clusterroles -A -l periscope.io/rbac-intent -o jsonpath={.items[*].metadata.resourceVersion}',
    );

  beforeAll(() => kubectl('create namespace billing'));

  it("lints a fresh cluster, and finds nothing but the chart's two objects", async () => {
    const { admin, dir } = env.cluster;
    // In a process of its own, as users run it.
    const stdout = await capture(
      process.execPath,
      [
        '--require',
        repoPath('node_modules/@backstage/cli/config/nodeTransform.cjs'),
        repoPath('packages/cli/src/index.ts'),
        ...['rbac', 'lint', '--json', '--skip=cluster-admin,impersonate'],
        `--kubeconfig=${admin.kubeconfig}`,
      ],
      { env: { HOME: dir } },
    );
    expect(JSON.parse(stdout)).toEqual({ items: [], unread: [] });
    expect(findings(await rbac('lint --json'))).toEqual([
      'cluster-admin periscope-tier-admin',
      'impersonate periscope-impersonator',
    ]);
    expect(findings(await rbac('lint --json --bootstrap'))).toEqual(
      expect.arrayContaining([
        'wildcard cluster-admin',
        'system-masters cluster-admin',
      ]),
    );
  });

  it('gives a team write access in one namespace and none in its neighbour, and then changes nothing', async () => {
    expect(await rbac('diff', SHOP, 'admin')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('+  name: periscope:shop-team\n'),
    });
    expect(await rbac('sync --dry-run', SHOP, 'admin')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('3 to change'),
    });
    expect(await versions()).toBe('');
    expect(await rbac('sync', SHOP, 'admin')).toMatchObject({
      code: 0,
      stderr: '',
    });

    const { authorization } = await rbac('generate --json', SHOP);
    const inRawMode = { mode: 'raw' };
    const withReadTier = {
      includeGroups: true,
      groupTiers: { engineering: 'read' },
    };
    for (const [i, settings] of [inRawMode, withReadTier].entries()) {
      const portal = await env.startPortal({
        authorization: { ...settings, ...authorization },
      });
      const write = async namespace =>
        (
          await portal.proxy(
            'writer',
            `/api/v1/namespaces/${namespace}/configmaps`,
            { body: { metadata: { name: `by-the-team-${i}` } } },
          )
        ).status;
      expect([await write('shop'), await write('billing')]).toEqual([201, 403]);
    }

    const before = await versions();
    const records = await env.portal.records();
    expect(records[0].actor).toBe('user:default/admin');
    expect(await rbac('sync --json', SHOP, 'admin')).toMatchObject({
      code: 0,
      items: [],
      unchanged: 3,
    });
    expect(await versions()).toBe(before);
    expect(await env.portal.records()).toHaveLength(records.length);
    expect(await rbac('diff', SHOP)).toEqual({
      code: 0,
      stdout: '',
      stderr: '',
    });
  });

  it("tests expectations with the cluster's own reviews", async () => {
    const team = { group: 'shop-team', namespace: 'shop' };
    const holding = [
      { ...team, can: ['patch deployments', 'create pods/exec'] },
      { ...team, cannot: 'create rolebindings' },
      { ...team, namespace: 'billing', cannot: 'get pods' },
      { ...team, namespace: 'billing', tier: 'read', can: 'get pods/log' },
      { group: 'shop-team', cannot: ['list secrets', '* *'] },
    ];
    const check = (entries, as?) =>
      rbac('test', { ...SHOP, expect: entries }, as);
    expect(await check(holding, 'admin')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('7 passed and 0 failed'),
    });
    expect(await check([{ ...team, cannot: 'get secrets' }])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /FAILED .*:19: shop-team cannot get secrets in shop\n.*RoleBinding "periscope:shop:shop-team\/shop"/,
      ),
    });
    expect(
      await check([{ ...team, cannot: ['get pods/logs', 'get secret'] }]),
    ).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/no pods\/logs.*\n.*no secret\./),
    });
    expect(await check([{ ...team, can: 'list nodes' }])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('nodes are in no namespace'),
    });
    // Its binding in shop lets it, though the entry names no namespace.
    const ownNamespace = {
      group: 'shop-team',
      cannot: 'get namespaces',
      name: 'shop',
    };
    expect((await check([ownNamespace])).code).toBe(1);
    expect((await check(holding, 'reader')).code).toBe(4);
  });

  it('recreates a binding whose role changed, fixes drift, and prunes only its own', async () => {
    const both = tier =>
      intent('other', grant('support', tier, 'shop', 'billing'));
    await kubectl('apply -f -', (await rbac('generate', both('read'))).stdout);
    expect((await rbac('diff', both('read'))).code).toBe(0);

    const name = 'periscope:other:support';
    await kubectl(
      '-n billing create rolebinding copy --clusterrole=view --group=x',
    );
    await kubectl(
      '-n billing label rolebinding copy periscope.io/rbac-intent=other',
    );
    await kubectl(`-n shop annotate rolebinding ${name} note=kept`);
    await kubectl(
      'patch clusterrole periscope-impersonator:other --type=json -p [{"op":"remove","path":"/rules/1/resourceNames"}]',
    );
    const changed = intent('other', grant('support', 'triage', 'shop'));
    expect(done(await rbac('sync --json', changed, 'admin'))).toEqual([
      `recreate shop ${name}`,
      `delete billing ${name}`,
      'update * periscope-impersonator:other',
    ]);
    expect(
      JSON.parse(await kubectl(`-n shop get rolebinding ${name} -o json`)),
    ).toMatchObject({
      metadata: { annotations: { note: 'kept' } },
      roleRef: { name: 'periscope-triage' },
    });
    expect((await rbac('diff', changed)).code).toBe(0);

    expect(done(await rbac('sync --json', intent('other')))).toEqual([
      `delete shop ${name}`,
      'delete * periscope-impersonator:other',
      'delete * periscope-impersonator:other',
    ]);
    expect((await rbac('diff', SHOP)).code).toBe(0);
    expect(await kubectl('-n billing delete rolebinding copy')).toContain(
      'deleted',
    );
  });

  it('follows a namespace selector', async () => {
    const selected = intent('selected', {
      group: 'support',
      role: 'view',
      namespaceSelector: 'team in (a,b)',
    });
    await kubectl('label namespace billing team=a');
    const { items } = await rbac('generate --json', selected, 'reader');
    expect(items.slice(2).map(item => item.metadata.namespace)).toEqual([
      'billing',
    ]);
    await rbac('sync', selected);
    await kubectl('label namespace billing team-');
    await kubectl('label namespace shop team=b');
    expect(done(await rbac('sync --json', selected))).toEqual([
      'create shop periscope:selected:support',
      'delete billing periscope:selected:support',
    ]);
    await rbac('sync', intent('selected'));
  });

  it('changes nothing if a name belongs to another owner, a target is missing or the cluster would reject a change', async () => {
    const before = await versions();
    const name = 'periscope:taken:support';
    await kubectl(
      `-n shop create rolebinding ${name} --clusterrole=view --group=x`,
    );
    const taken = intent('taken', grant('support', 'read', 'shop', 'shpo'), {
      group: 'sales',
      role: 'veiw',
      cluster: true,
    });
    for (const command of ['sync', 'diff']) {
      expect(await rbac(command, taken)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(
          /:11: RoleBinding shop\/\S+ exists, and was not made from this file.*\n.*:12: .* no Namespace shpo.\n.*:17: .* no ClusterRole veiw/,
        ),
      });
    }
    await kubectl(`-n shop delete rolebinding ${name}`);

    // A maintainer may make the first change, and not the others.
    const more = intent(
      'shop',
      grant('shop-team', 'admin', 'shop'),
      grant('shop-team', 'read', 'billing'),
    );
    expect(await rbac('sync', more, 'maintainer')).toMatchObject({
      code: 4,
      stderr: expect.stringMatching(
        /^\S+ cannot recreate RoleBinding shop.*not currently held.*\nNothing was changed/,
      ),
    });
    expect(await versions()).toBe(before);
    expect((await rbac('diff', SHOP, 'reader')).code).toBe(4);
    expect((await rbac('diff --context nowhere', SHOP)).code).toBe(2);
  });

  it('stops at a write that fails after its dry run, and says what it did', async () => {
    const [apiVersion, name] = ['admissionregistration.k8s.io/v1', 'only-dry'];
    const rule = {
      apiGroups: ['*'],
      apiVersions: ['*'],
      operations: ['CREATE'],
      resources: ['rolebindings'],
    };
    await env.cluster.admin.apply(
      {
        apiVersion,
        kind: 'ValidatingAdmissionPolicy',
        metadata: { name },
        spec: {
          matchConstraints: { resourceRules: [rule] },
          validations: [
            {
              expression:
                "request.dryRun || request.name != 'periscope:half:sales'",
            },
          ],
        },
      },
      {
        apiVersion,
        kind: 'ValidatingAdmissionPolicyBinding',
        metadata: { name },
        spec: { policyName: name, validationActions: ['Deny'] },
      },
    );
    await waitForAdmission(env.cluster.admin);
    const half = intent(
      'half',
      grant('leads', 'read', 'shop'),
      grant('sales', 'read', 'shop'),
    );
    const { code, stderr, items } = await rbac('sync --json', half);
    expect([code, ...items.map(({ state }) => state)]).toEqual([
      1,
      'applied',
      'failed',
      'not-attempted',
      'not-attempted',
    ]);
    expect(stderr).toContain(
      'Cannot create RoleBinding shop/periscope:half:sales',
    );
    expect(done(await rbac('sync --json', intent('half')))).toEqual([
      'delete shop periscope:half:leads',
    ]);
  });

  it('swaps one group for another, and does not call a binding gone that a finalizer holds', async () => {
    await rbac('sync', intent('swap', grant('old', 'read', 'shop')));
    const hold = finalizers =>
      kubectl(
        `-n shop patch rolebinding periscope:swap:old --type=merge --patch={"metadata":{"finalizers":${finalizers}}}`,
      );
    const groups = () =>
      kubectl(
        'get clusterrole periscope-impersonator:swap -o jsonpath={.rules[*].resourceNames[*]}',
      );
    const swapped = intent('swap', grant('new', 'read', 'shop'));

    await hold('["example.com/hold"]');
    expect(await rbac('sync', swapped)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('a finalizer holds it'),
    });
    await hold('null');
    expect((await rbac('sync', swapped)).code).toBe(0);
    await rbac('sync', intent('swap', grant('newer', 'read', 'shop')));
    expect(await groups()).toBe('periscope:newer');
    await rbac('sync', intent('swap'));
  });

  it("keeps to the chart's credential and its constrained impersonation", async () => {
    expect(await rbac('diff', { ...SHOP, bridge: undefined })).toMatchObject({
      stderr: expect.stringContaining(
        'serviceAccount: periscope/periscope-bridge',
      ),
    });
    await env.installRbac({ constrainedImpersonation: { enabled: true } });
    expect(await rbac('sync', SHOP)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('would lift the cap'),
    });
    const capped = { ...SHOP, constrainedImpersonation: true };
    expect(done(await rbac('sync --json', capped))).toEqual([
      'update * periscope-impersonator:shop',
    ]);
    const portal = await env.startPortal({
      authorization: { mode: 'raw', forwardedGroups: ['shop-team'] },
    });
    const reply = await portal.proxy(
      'writer',
      '/api/v1/namespaces/shop/configmaps',
      {
        body: configMap('under-the-cap'),
      },
    );
    expect(reply.status).toBe(201);
    await rbac('sync', intent('shop'));
  });

  describe('lint', () => {
    const render = (chart, ...values) =>
      env.cluster.admin.helm([
        'template',
        repoPath(`charts/${chart}`),
        ...values.map(value => `--set=${value}`),
      ]);
    const inChart = async (...args) =>
      findings(
        await rbac('lint --json --self-contained', await render(...args)),
      );

    // docs/operating/rbac.md explains each of these.
    it('finds in periscope-rbac only what is there by design', async () => {
      const IMPERSONATOR = 'impersonate periscope-impersonator';
      expect(await inChart('periscope-rbac')).toEqual([
        'cluster-admin periscope-tier-admin',
        IMPERSONATOR,
      ]);
      const SPARE = [
        'unused-role periscope-maintain',
        'unused-role periscope-triage',
      ];
      expect(await inChart('periscope-rbac', 'mode=raw', 'groups={a}')).toEqual(
        [IMPERSONATOR, ...SPARE],
      );
      expect(await inChart('periscope-rbac', 'mode=shared')).toEqual(SPARE);
      expect(
        await inChart(
          'periscope-rbac',
          'helmReader.enabled=true',
          'constrainedImpersonation.enabled=true',
          'tiers.admin.enabled=false',
        ),
      ).toEqual([
        'list-secrets periscope-helm-reader',
        ...['maintain', 'read', 'triage', 'write'].map(
          tier => `wildcard periscope-on-behalf-${tier}`,
        ),
      ]);
    });

    it('finds in periscope-agent only its permission to impersonate', async () => {
      const inAgent = (...values) =>
        inChart(
          'periscope-agent',
          'portalUrl=https://portal.example.com',
          'cluster=prod',
          ...values,
        );
      expect(await inAgent()).toEqual([
        'impersonate release-name-impersonator',
      ]);
      expect(await inAgent('rbac.impersonate=false')).toEqual([]);
    });

    it('binds a tier to the role that the chart does', async () => {
      const roles = objects =>
        objects
          .filter(({ metadata }) => /^periscope(-tier-|:)/.test(metadata.name))
          .map(({ metadata, roleRef }) => [
            metadata.name.split(/[-:]/).at(-1),
            roleRef.name,
          ])
          .sort();
      const { documents } = readManifest(await render('periscope-rbac'));
      const { items } = await rbac(
        'generate --json',
        intent(
          'a',
          ...TIERS.map(tier => ({ group: tier, tier, cluster: true })),
        ),
      );
      expect(roles(items)).toHaveLength(TIERS.length);
      expect(roles(items)).toEqual(
        roles(documents.map(({ object }) => object)),
      );
    });

    it('finds on a cluster what only a cluster shows', async () => {
      await kubectl(
        '-n shop create rolebinding stale --role=gone --serviceaccount=shop:gone --group=periscope:shop-team',
      );
      await kubectl('-n shop create role spare --verb=get --resource=pods');
      await waitFor('the pod', () =>
        kubectl('-n shop run web --image=shop/idle'),
      );
      expect(
        findings(
          await rbac('lint --json --mode=tier --skip=wildcard,cluster-admin'),
        ),
      ).toEqual([
        'missing-role stale',
        'missing-service-account stale',
        'needless-token default',
        'unused-role spare',
        'wrong-prefix stale',
      ]);
    });

    it('gets the mode and the catalog from the portal', async () => {
      await kubectl(
        '-n shop create rolebinding left --clusterrole=view --group=periscope:disbanded',
      );
      const review = await rbac('lint --json', undefined, 'admin');
      expect(findings(review).filter(words => words.endsWith(' left'))).toEqual(
        ['not-in-catalog left', 'wrong-prefix left'],
      );
      expect(findings(review)).not.toContain('not-in-catalog stale');
      expect(review.code).toBe(1);
      expect((await rbac('lint', undefined, 'reader')).code).toBe(4);
    });
  });
});
