import { actionsServiceFactory } from '@backstage/backend-defaults/alpha';
import {
  coreServices,
  createServiceFactory,
} from '@backstage/backend-plugin-api';
import {
  mockCredentials,
  mockServices,
  ServiceFactoryTester,
} from '@backstage/backend-test-utils';
import { describeWith, repoPath, waitFor } from '@periscope/sandbox';
import { loadAll } from 'js-yaml';
import { readFileSync } from 'node:fs';
import { user } from '../../__testUtils__/entities';
import {
  CHECKOUT_LABELS,
  configMap,
  workload,
} from '../../__testUtils__/manifests';
import { startQuietPod } from '../../__testUtils__/podLogs';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const SCAFFOLDER = 'plugin:scaffolder';
const CHECKOUT = { entityRef: 'component:default/checkout' };
const SHOP = { cluster: 'test', namespace: 'shop' };

const file = (...objects) =>
  objects.map(o => JSON.stringify(o)).join('\n---\n');
const at = second =>
  new Date(Date.UTC(2026, 2, 5, 10, 0, second)).toISOString();
const credentialsOf = name => mockCredentials.user(`user:default/${name}`);

/** Backstage's own actions service, as the scaffolder has it. */
function actionsServiceOf(portal) {
  const data = { backend: { actions: { pluginSources: ['periscope'] } } };
  const mock = (service, instance) =>
    createServiceFactory({ service, deps: {}, factory: () => instance });
  return ServiceFactoryTester.from(actionsServiceFactory, {
    dependencies: [
      mockServices.rootConfig.factory({ data }),
      mock(coreServices.discovery, {
        getBaseUrl: async id => `http://127.0.0.1:${portal.port}/api/${id}`,
      }),
      // Backstage's real tokens name the service that acts for a user, and its mock's do not.
      mock(coreServices.auth, {
        getPluginRequestToken: async ({ onBehalfOf: { principal } }) => ({
          token: principal.userEntityRef
            ? mockCredentials.user.token(principal.userEntityRef, {
                actor: { subject: SCAFFOLDER },
              })
            : mockCredentials.service.token(),
        }),
      }),
    ],
  }).getSubject();
}

describeWith(['cluster'], "Backstage's actions", () => {
  const env = useSandboxPortal();
  let portal;
  let service;

  const invoke = async (credentials, name, input) =>
    (await service.invoke({ id: `periscope:${name}`, input, credentials }))
      .output;
  const run = (as, name, input) => invoke(credentialsOf(as), name, input);
  const apply = (as, manifest, more) =>
    run(as, 'apply-manifest', { cluster: 'test', manifest, ...more });
  const failure = running =>
    running.then(
      output => `succeeded with ${JSON.stringify(output)}`,
      error => `${error.statusCode} ${error.cause.message}`,
    );
  const exists = async name =>
    Boolean(
      await env.cluster.admin.kubectl(
        `-n=shop get configmap ${name} -o=name --ignore-not-found`.split(' '),
      ),
    );

  beforeAll(async () => {
    portal = await env.startPortal({
      entities: ['read', 'logs', 'write'].map(p => user(`no-${p}`, 'sre')),
      policy: (name, permission) =>
        permission === name.replace('no-', 'periscope.') ? 'DENY' : 'ALLOW',
    });
    service = await actionsServiceOf(portal);
    await env.cluster.admin.apply(workload('Deployment', 'web'));
    const [a, b, long] = await Promise.all([
      startQuietPod(env.cluster, 'a', CHECKOUT_LABELS),
      startQuietPod(env.cluster, 'b', CHECKOUT_LABELS),
      startQuietPod(env.cluster, 'long'),
    ]);
    await a.writeAll([
      [at(1), 'one'],
      [at(3), '\x1b[31mthree\x1b[0m'],
    ]);
    await b.writeAll([[at(2), 'two']]);
    await long.writeAll(
      Array.from({ length: 40 }, (_, i) => [at(i), `${i} ${'x'.repeat(5000)}`]),
    );
    await waitFor("the Deployment's pod", async () => {
      const { json } = await portal.call(
        'reader',
        'entities/component/default/checkout/workloads',
      );
      const pods = json.clusters[0].items.filter(i => i.status === 'Running');
      return pods.length === 3;
    });
  });

  it('lists them, and marks only the apply as one that changes things', async () => {
    const { actions } = await service.list({
      credentials: credentialsOf('reader'),
    });
    const reads = { readOnly: true, destructive: false, idempotent: true };
    expect(Object.fromEntries(actions.map(a => [a.id, a.attributes]))).toEqual({
      'periscope:list-workloads': reads,
      'periscope:find-problems': reads,
      'periscope:get-timeline': reads,
      'periscope:read-logs': reads,
      'periscope:apply-manifest': {
        readOnly: false,
        destructive: true,
        idempotent: true,
      },
    });
    const inputs = actions.flatMap(a =>
      Object.values(a.schema.input.properties),
    );
    expect(inputs.filter(input => !input.description)).toEqual([]);
  });

  it('finds the problems of a namespace', async () => {
    const lost = workload('Deployment', 'lost', { app: 'lost' }, 'default');
    lost.spec.template.spec.serviceAccountName = 'absent';
    await env.cluster.admin.apply(lost);
    await waitFor('the problem', async () => {
      expect(
        await run('reader', 'find-problems', {
          cluster: 'test',
          namespace: 'default',
        }),
      ).toMatchObject({
        clusters: [
          {
            name: 'test',
            items: [
              { code: 'MissingServiceAccount', affected: [{ name: 'lost' }] },
            ],
          },
        ],
      });
      return true;
    });
  });

  it("tells the timeline, with an apply's user and reason", async () => {
    const manifest = JSON.stringify({
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'told', namespace: 'default' },
    });
    await run('writer', 'apply-manifest', {
      cluster: 'test',
      manifest,
      dryRun: false,
      reason: 'A trial',
    });
    const { items } = await run('writer', 'get-timeline', {
      cluster: 'test',
      namespace: 'default',
      from: '2026-01-01',
    });
    expect(items).toContainEqual(
      expect.objectContaining({
        actor: 'user:default/writer',
        summary: 'writer created the ConfigMap told on test: A trial',
      }),
    );
  });

  it('lists the workloads that the route lists', async () => {
    const { clusters } = await run('reader', 'list-workloads', CHECKOUT);
    const { json } = await portal.call(
      'reader',
      'entities/component/default/checkout/workloads',
    );
    const names = ({ items }) => items.map(i => `${i.kind}/${i.name}`).sort();
    expect(clusters).toMatchObject([
      { name: 'test', status: 'ok', tier: 'read' },
    ]);
    expect(names(clusters[0])).toContain('Deployment/web');
    expect(names(clusters[0])).toEqual(names(json.clusters[0]));
  });

  it("merges a service's logs, on record as the user, via the service", async () => {
    const output = await run('triager', 'read-logs', { ...CHECKOUT, tail: 3 });
    expect(output).toMatchObject({ truncated: false, problems: [] });
    expect(output.lines.map(l => `${l.pod} ${l.message}`)).toEqual([
      'a one',
      'b two',
      'a three',
    ]);
    expect(await portal.records('actor=triager')).toMatchObject([
      { verb: 'logs', tier: 'triage', namespace: 'shop', via: SCAFFOLDER },
    ]);
  });

  it('says when it has left out lines, or parts of them', async () => {
    const last = await run('reader', 'read-logs', { ...CHECKOUT, tail: 2 });
    expect(last).toMatchObject({
      lines: [{ message: 'two' }, { message: 'three' }],
      truncated: true,
    });

    const long = await run('reader', 'read-logs', { ...SHOP, pod: 'long' });
    expect(long.truncated).toBe(true);
    expect(
      long.lines.map(l => [parseInt(l.message, 10), l.message.length, l.cut]),
    ).toEqual(Array.from({ length: 25 }, (_, i) => [15 + i, 4000, true]));

    const one = { ...SHOP, pod: 'long', grep: '^7 ', regex: true };
    expect(await run('reader', 'read-logs', one)).toMatchObject({
      lines: [{ cut: true }],
      truncated: true,
    });
  });

  it('applies only when dryRun is false', async () => {
    const manifest = file(configMap('made'));
    expect(await apply('writer', manifest)).toMatchObject({
      dryRun: true,
      documents: [
        { state: 'ready', diff: expect.stringContaining('name: made') },
      ],
    });
    expect(await exists('made')).toBe(false);

    const real = await apply('writer', manifest, { dryRun: false });
    expect(real).toMatchObject({
      dryRun: false,
      documents: [{ operation: 'create', state: 'applied' }],
    });
    expect(await exists('made')).toBe(true);
    expect(await portal.records(`requestId=${real.requestId}`)).toContainEqual(
      expect.objectContaining({
        ...{ actor: 'user:default/writer', tier: 'write', via: SCAFFOLDER },
        ...{ name: 'made', dryRun: false, outcome: 'success' },
      }),
    );
    const event = await env.apiEventOf({
      headers: { 'audit-id': real.requestId },
    });
    expect(event.impersonatedUser.username).toBe('user:default/writer');

    const again = await apply('writer', manifest, { dryRun: false });
    expect(again.documents[0].operation).toBe('unchanged');
  });

  it("masks a Secret's values", async () => {
    const secret = {
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { name: 'keys', namespace: 'shop' },
      stringData: { password: 'secret-marker' },
    };
    const text = JSON.stringify(await apply('admin', file(secret)));
    expect(text).toContain('password');
    expect(text).not.toContain('secret-marker');
    expect(text).not.toContain(btoa('secret-marker'));
  });

  it('fails an apply that is denied, invalid or in conflict, and changes nothing', async () => {
    const real = { dryRun: false };
    const good = configMap('never');
    expect(await failure(apply('reader', file(good), real))).toMatch(
      /^403 Nothing was applied.*\nLine 1, ConfigMap never, denied: /,
    );
    expect(await portal.records('actor=reader&outcome=denied')).toMatchObject([
      { name: 'never', via: SCAFFOLDER },
    ]);

    const bad = file(good, { ...configMap('bad'), dta: {} });
    for (const options of [real, {}]) {
      expect(await failure(apply('writer', bad, options))).toMatch(
        /^400 .*\nLine \d, ConfigMap bad, invalid: .*dta/,
      );
    }

    await apply('admin', file(configMap('owned')), real);
    const rival = file({ ...configMap('owned'), data: { a: '2' } });
    expect(
      await failure(apply('writer', `${file(good)}\n---\n${rival}`, real)),
    ).toMatch(/^409 .*\nLine \d, ConfigMap owned, conflict: /);
    expect(await exists('never')).toBe(false);
    const forced = await apply('writer', rival, { ...real, force: true });
    expect(forced.documents[0].state).toBe('applied');
  });

  it('deletes only with allowDelete', async () => {
    const real = { dryRun: false };
    const doomed = configMap('doomed');
    await apply('admin', file(doomed), real);
    doomed.metadata.deletionTimestamp = at(0);
    expect(await failure(apply('admin', file(doomed), real))).toMatch(
      /^400 .*allowDelete/s,
    );
    expect(await exists('doomed')).toBe(true);
    await apply('admin', file(doomed), { ...real, allowDelete: true });
    expect(await exists('doomed')).toBe(false);
  });

  const APPLY = { cluster: 'test', manifest: file(configMap('denied')) };

  it.each([
    ['outsider', 'list-workloads', CHECKOUT, /tier/],
    ['outsider', 'read-logs', CHECKOUT, /tier/],
    ['outsider', 'apply-manifest', APPLY, /tier/],
    ['no-read', 'list-workloads', CHECKOUT, /periscope\.read/],
    ['no-logs', 'read-logs', SHOP, /periscope\.logs/],
    ['no-write', 'apply-manifest', APPLY, /periscope\.write/],
  ])('denies %s %s, with one record', async (as, name, input, reason) => {
    const before = await portal.records(`actor=${as}`);
    const told = await failure(run(as, name, input));
    expect(told).toMatch(/^403 /);
    expect(told).toMatch(reason);
    expect(await portal.records(`actor=${as}`)).toMatchObject([
      { outcome: 'denied', via: SCAFFOLDER },
      ...before,
    ]);
  });

  it.each([
    ['list-workloads', CHECKOUT],
    ['read-logs', CHECKOUT],
    ['apply-manifest', APPLY],
  ])('denies %s to a service that acts for no user', async (name, input) => {
    expect(
      await failure(invoke(mockCredentials.service(), name, input)),
    ).toMatch(/^403 .*a service that acts for no user/);
  });

  it.each([
    ['list-workloads', { entityRef: 'nope' }, /^404 .*component:default\/nope/],
    [
      'find-problems',
      { namespace: 'shop' },
      /^400 input: give either an entityRef/,
    ],
    ['list-workloads', { entityRef: 'a b' }, /^400 expected an entity ref/],
    [
      'get-timeline',
      { ...CHECKOUT, from: 'today' },
      /^400 input\.from: expected/,
    ],
    ['read-logs', { cluster: 'test' }, /^400 .*a cluster and a namespace/],
    ['read-logs', { ...CHECKOUT, ...SHOP }, /^400 .*leave out namespace/],
    ['read-logs', { ...SHOP, since: 'today' }, /^400 input\.since: expected/],
    ['read-logs', { ...SHOP, tail: 1001 }, /^400 .*1000/s],
    ['read-logs', { ...SHOP, follow: true }, /^400 .*follow/s],
    ['apply-manifest', { ...APPLY, dryrun: false }, /^400 .*dryrun/s],
    ['apply-manifest', { ...APPLY, dryRun: '' }, /^400 .*dryRun/s],
    ['apply-manifest', { ...APPLY, namespace: 'A/b' }, /^400 input\.namespace/],
    ['apply-manifest', { ...APPLY, cluster: 'nope' }, /^404 .*nope/],
    ['apply-manifest', { ...APPLY, manifest: '# none' }, /^400 .*no documents/],
    ['apply-manifest', { ...APPLY, manifest: '#'.repeat(103_000) }, /^413 /],
  ])('names the fault in bad input to %s (%#)', async (name, input, told) => {
    expect(await failure(run('writer', name, input))).toMatch(told);
  });

  it("runs the steps of the manual's template", async () => {
    const blocks = readFileSync(
      repoPath('docs/using/actions.md'),
      'utf8',
    ).matchAll(/```yaml\n(.*?)```/gs);
    const { steps } = [...blocks]
      .flatMap(([, yaml]) => loadAll(yaml))
      .find(sample => sample.steps);
    for (const { action, input } of steps) {
      await service.invoke({
        id: action,
        input: { ...input, ...(input.cluster && { cluster: 'test' }) },
        credentials: credentialsOf('writer'),
      });
    }
    expect(await exists('checkout-flags')).toBe(true);
  });
});
