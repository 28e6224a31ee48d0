import { describeWith, repoPath, waitFor } from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { tokenOf } from '../../__testUtils__/LiveClient';
import { CHECKOUT_LABELS } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const { runInProcess } = jest.requireActual(
  repoPath('packages/cli/src/__testUtils__/runInProcess'),
);

const MIXED = 'mixed.example.com';
/** Its preferred version is a dead APIService. */
const AILING = 'ailing.example.com';
const DEAD = 'dead.example.com';
const UNDISCOVERED = [`${AILING}/v2`, `${DEAD}/v1`];

function crd(group, kind, versions, scope = 'Namespaced') {
  const plural = `${kind.toLowerCase()}s`;
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}` },
    spec: {
      group,
      scope,
      names: { kind, plural },
      versions: versions.map((name, index) => ({
        name,
        served: true,
        storage: index === 0,
        schema: { openAPIV3Schema: { type: 'object' } },
      })),
    },
  };
}

const deadService = (group, version) => ({
  apiVersion: 'apiregistration.k8s.io/v1',
  kind: 'APIService',
  metadata: { name: `${version}.${group}` },
  spec: {
    group,
    version,
    groupPriorityMinimum: 1000,
    versionPriority: 200,
    service: { namespace: 'shop', name: 'none' },
  },
});

const object = (apiVersion, kind) => ({
  apiVersion,
  kind,
  metadata: { name: 'one', namespace: 'shop', labels: CHECKOUT_LABELS },
});

describeWith(['cluster'], 'discovery', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const kubectl = line => env.cluster.admin.kubectl(line.split(' '));
  const get = async path =>
    (await env.portal.call('admin', `clusters/test/${path}`)).json;
  const objectOf = (apiGroup, kind) =>
    env.portal.call(
      'admin',
      `clusters/test/object?apiGroup=${apiGroup}&kind=${kind}&namespace=shop&name=one`,
    );
  const define = async (...crds) => {
    await env.cluster.admin.apply(...crds);
    await kubectl('wait --for=condition=Established crd --all');
  };

  async function rbac(line, { expectations, isDirect = true }) {
    const args = ['rbac', ...line.split(' ')];
    if (expectations) {
      args.push(join(env.cluster.dir, 'intent.json'));
      const entries = expectations.map(entry => ({ group: 'team', ...entry }));
      const intent = { name: 'teams', grants: [], expect: entries };
      await writeFile(args.at(-1), JSON.stringify(intent));
    }
    return isDirect
      ? runInProcess(args, { KUBECONFIG: env.cluster.admin.kubeconfig })
      : runInProcess([...args, '--cluster=test'], {
          PERISCOPE_URL: `http://127.0.0.1:${env.portal.port}`,
          PERISCOPE_TOKEN: tokenOf('admin'),
        });
  }

  beforeAll(async () => {
    const { admin } = env.cluster;
    await define(
      crd(MIXED, 'Gate', ['v1alpha2', 'v1']),
      crd(MIXED, 'Route', ['v1alpha1', 'v1alpha2']),
      crd(MIXED, 'Zone', ['v1alpha2'], 'Cluster'),
      crd(AILING, 'Widget', ['v1']),
    );
    await waitFor('the kinds', () =>
      admin
        .apply(
          object(`${MIXED}/v1`, 'Gate'),
          object(`${MIXED}/v1alpha1`, 'Route'),
          object(`${AILING}/v1`, 'Widget'),
        )
        .then(
          () => true,
          () => false,
        ),
    );
    await admin.apply(deadService(AILING, 'v2'), deadService(DEAD, 'v1'));
    await waitFor('the APIServices to be stale', async () => {
      const { json } = await env.portal.proxy('admin', '/apis', {
        headers: {
          accept:
            'application/json;g=apidiscovery.k8s.io;v=v2;as=APIGroupDiscoveryList',
        },
      });
      return JSON.stringify(json).match(/"Stale"/g)?.length === 2;
    });
  });

  it('lists each kind once, and names the versions that failed', async () => {
    const { items, undiscovered } = await get('kinds');
    expect(items.filter(k => k.apiGroup.endsWith('example.com'))).toEqual([
      { apiGroup: MIXED, kind: 'Gate', namespaced: true },
      { apiGroup: MIXED, kind: 'Route', namespaced: true },
      { apiGroup: AILING, kind: 'Widget', namespaced: true },
      { apiGroup: MIXED, kind: 'Zone', namespaced: false },
    ]);
    expect(undiscovered).toEqual(UNDISCOVERED);
  });

  it("shows a service's objects at the versions that kubectl picks, and says which kind it cannot look up", async () => {
    const portal = await env.startPortal({
      customResources: [
        { apiGroup: MIXED, kind: 'Gate' },
        { apiGroup: MIXED, kind: 'Route' },
        { apiGroup: MIXED, kind: 'Absent' },
        { apiGroup: AILING, kind: 'Widget' },
        { apiGroup: AILING, kind: 'Gadget' },
      ],
    });
    const { json } = await portal.call(
      'admin',
      'entities/component/default/checkout/workloads',
    );
    const [{ status, items, failedKinds }] = json.clusters;
    const picked = JSON.parse(
      await kubectl('get gates,routes,widgets --namespace=shop --output=json'),
    );
    const versionsOf = list => list.map(o => [o.kind, o.apiVersion]).sort();
    expect(status).toBe('ok');
    expect(versionsOf(items)).toEqual(versionsOf(picked.items));
    expect(versionsOf(items)).toContainEqual(['Route', `${MIXED}/v1alpha2`]);
    expect(failedKinds).toEqual([
      {
        kind: 'Gadget',
        message: expect.stringContaining(`the APIService v2.${AILING}`),
      },
    ]);
  });

  it('tells a kind that is not served from one that may be', async () => {
    expect((await objectOf(MIXED, 'Route')).status).toBe(200);
    expect((await objectOf(MIXED, 'Absent')).status).toBe(404);
    const { status, json } = await objectOf(DEAD, 'Gadget');
    expect([status, json.error.message]).toEqual([
      502,
      expect.stringContaining(`Discovery failed for ${DEAD}/v1`),
    ]);
  });

  it('finds a new kind in a version that is new to a cached group', async () => {
    expect((await objectOf(MIXED, 'Late')).status).toBe(404);
    await define(crd(MIXED, 'Late', ['v1beta1']));
    await waitFor('kubectl to find the kind', () =>
      env.cluster.admin.apply(object(`${MIXED}/v1beta1`, 'Late')).then(
        () => true,
        () => false,
      ),
    );
    await waitFor(
      'Periscope to find the kind',
      async () => (await objectOf(MIXED, 'Late')).status === 200,
      { timeoutMs: 5000 },
    );
  });

  it('says what the access matrix and who-can may lack', async () => {
    expect(await get('access/matrix?search=zones')).toMatchObject({
      items: [{ apiGroup: MIXED, resource: 'zones' }],
      undiscovered: UNDISCOVERED,
    });
    const warningsOf = async resource =>
      (await get(`rbac/who-can?verb=get&resource=${resource}`)).warnings;
    expect(await warningsOf('routes')).toEqual([]);
    expect(await warningsOf(`gadgets.${DEAD}`)).toEqual([
      expect.stringContaining(`Discovery failed for ${DEAD}/v1, so`),
    ]);
    expect(await warningsOf(`gadgets.${MIXED}`)).toEqual([
      expect.stringContaining('The cluster serves no'),
    ]);
  });

  describe.each([
    ['with a kubeconfig', true],
    ['through the portal', false],
  ])('periscope rbac, %s', (_, isDirect) => {
    const LINT = 'lint --skip=cluster-admin,impersonate';

    it('says what lint could not check', async () => {
      expect(await rbac(LINT, { isDirect })).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('none. The review is incomplete.'),
        stderr: expect.stringMatching(
          /Discovery failed for ailing.example.com\/v2 and dead.example.com\/v1.*wrong-api-group/,
        ),
      });
      const { code, stdout } = await rbac(`${LINT},wrong-api-group --json`, {
        isDirect,
      });
      expect([code, JSON.parse(stdout)]).toEqual([
        0,
        { items: [], unread: [], undiscovered: UNDISCOVERED },
      ]);
    });

    it('tests the expectations that it can, and names the others', async () => {
      const cannot = [
        'get secrets',
        `get widgets.${AILING}`,
        `get gadgets.${DEAD}`,
        'get gadgets',
      ];
      const { code, stdout } = await rbac('test --json', {
        isDirect,
        expectations: [{ cannot, namespace: 'shop' }],
      });
      expect([code, JSON.parse(stdout)]).toMatchObject([
        1,
        {
          ok: false,
          items: [
            { resource: 'secrets', ok: true },
            { resource: 'widgets', ok: true },
          ],
          unchecked: [
            { apiGroup: DEAD, reason: expect.stringContaining(`${DEAD}/v1`) },
            { resource: 'gadgets', reason: expect.stringContaining(AILING) },
          ],
          undiscovered: UNDISCOVERED,
        },
      ]);
    });
  });

  it.each([
    [`get gadgets.${DEAD}`, 1, /UNKNOWN .*\n.*\n.*1 could not be checked/],
    ['get secrets', 0, /1 passed and 0 failed/],
    ['get routes', 0, /Discovery failed.*Write routes.mixed.example.com/],
    ['get pods/logs', 2, /serves no pods\/logs/],
    [`get gadgets.${MIXED}`, 2, /serves no gadgets/],
    [`get zones.${MIXED}`, 2, /zones are in no namespace/],
    ['* *.absent.example.com', 2, /serves no API group absent.example.com/],
  ])('rbac test of "%s" exits with %i', async (cannot, code, text) => {
    const result = await rbac('test', {
      expectations: [{ cannot, namespace: 'shop' }],
    });
    expect([result.code, result.stdout + result.stderr]).toEqual([
      code,
      expect.stringMatching(text),
    ]);
  });
});
