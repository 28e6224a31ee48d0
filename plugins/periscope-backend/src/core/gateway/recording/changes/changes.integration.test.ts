import { describeWith, waitFor } from '@periscope/sandbox';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
  workload,
} from '../../../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../../../__testUtils__/useSandboxPortal';

const CORE = '/api/v1/namespaces/shop';
const DEPLOYMENTS = '/apis/apps/v1/namespaces/shop/deployments';
const IMAGE = 'spec.template.spec.containers[0].image';
const patch = (body: object, type = 'merge', headers = {}) => ({
  method: 'PATCH',
  body: JSON.stringify(body),
  headers: { 'content-type': `application/${type}-patch+json`, ...headers },
});

describeWith(['cluster'], 'what a record says of its change', () => {
  const env = useSandboxPortal();
  const direct = (line: string) =>
    env.cluster.admin.kubectl(['-n=shop', ...line.split(' ')]);
  const through = async (line: string, user = 'admin') =>
    (await env.kubectlAs(user)).kubectl(line.split(' '));
  const last = async (query: string) => (await env.portal.records(query))[0];
  const deploy = async (name: string) => {
    await env.cluster.admin.apply(workload('Deployment', name));
    await direct(`rollout status deployment/${name}`);
  };

  it("has an image's and a scale's old and new values, and the versions, through kubectl", async () => {
    await deploy('web');
    const version = (
      await direct('get deployment/web -o=jsonpath={.metadata.resourceVersion}')
    ).trim();
    await through('set image deployment/web idle=idle:2');
    const record = await last('name=web');
    expect(record.manager).toBe('kubectl-set');
    // The controller may have written its status once more since.
    const before = Number(record.resourceVersionBefore);
    expect(before).toBeGreaterThanOrEqual(Number(version));
    expect(record.changes).toEqual([
      { path: IMAGE, from: 'idle', to: 'idle:2' },
    ]);
    expect(Number(record.resourceVersionAfter)).toBeGreaterThan(before);
    expect(record.concurrentWrite).toBeUndefined();

    await through('scale deployment/web --replicas=0');
    expect((await last('name=web')).changes).toEqual([
      { path: 'spec.replicas', from: 1, to: 0 },
    ]);

    await through('set env deployment/web MODE=fast');
    expect((await last('name=web')).changes).toEqual(
      ['name', 'value'].map(field => ({
        path: `spec.template.spec.containers[0].env[0].${field}`,
        variable: 'MODE',
      })),
    );

    const { text } = await env.portal.call(
      'auditor',
      'audit/export?format=csv&name=web',
    );
    expect(text).toContain('""path"":""spec.replicas"",""from"":1,""to"":0');
  });

  it('takes them from what the server stored, and not from what was asked', async () => {
    await deploy('stored');
    const strategy = { type: 'RollingUpdate', rollingUpdate: null };
    await direct(
      'patch deployment/stored -p={"spec":{"strategy":{"type":"Recreate","rollingUpdate":null}}}',
    );
    const reply = await env.portal.proxy(
      'writer',
      `${DEPLOYMENTS}/stored`,
      patch({ spec: { strategy, replicas: 1, nonsense: 1 } }),
    );
    const record = await env.portal.recordOf(reply);
    expect(record.changes).toEqual([
      { path: 'spec.strategy.type', from: 'Recreate', to: 'RollingUpdate' },
      { path: 'spec.strategy.rollingUpdate.maxUnavailable', to: '25%' },
      { path: 'spec.strategy.rollingUpdate.maxSurge', to: '25%' },
    ]);
    expect(record.concurrentWrite).toBeUndefined();
  });

  it("names a binding's role and subjects, when it is created and when it is deleted", async () => {
    await through(
      'create rolebinding boss --clusterrole=admin --user=mallory --serviceaccount=shop:ci',
    );
    await through('delete rolebinding boss');
    const binding = {
      role: 'ClusterRole/admin',
      subjects: ['User/mallory', 'ServiceAccount/shop/ci'],
    };
    expect(await env.portal.records('name=boss')).toMatchObject([
      { verb: 'delete', ...binding, resourceVersionBefore: expect.any(String) },
      {
        verb: 'create',
        ...binding,
        changes: expect.arrayContaining([
          { path: 'roleRef.name', to: 'admin' },
        ]),
      },
    ]);
  });

  it("names a deletecollection's selector and what went, whatever format the client asks for", async () => {
    await env.cluster.admin.apply(
      configMap('old-1', { age: 'old' }),
      configMap('old-2', { age: 'old' }),
      configMap('new'),
    );
    const headers = { accept: 'application/vnd.kubernetes.protobuf' };
    const reply = await env.portal.proxy(
      'admin',
      `${CORE}/configmaps?labelSelector=age%3Dold`,
      { method: 'DELETE', headers },
    );
    expect(await env.portal.recordOf(reply)).toMatchObject({
      selector: 'age=old',
      deleted: ['old-1', 'old-2'],
      deletedCount: 2,
    });
  });

  it("names a log read's pods, a proxy's method and path, and puts a command line only in its recording", async () => {
    await env.cluster.admin.apply(
      ...['web', 'other'].map(name =>
        pod(name, { containers: containers('idle') }, { read: 'me' }),
      ),
    );
    await direct('wait --for=condition=Ready pod/web pod/other');
    await env.portal.call(
      'writer',
      'clusters/test/logs?namespace=shop&selector=read%3Dme',
    );
    expect(await last('verb=logs')).toMatchObject({
      selector: 'read=me',
      pods: expect.arrayContaining(['other', 'web']),
      podCount: 2,
    });

    // The pod does not exist, so the API server connects to nothing.
    await env.portal.proxy(
      'admin',
      `${CORE}/pods/absent/proxy/admin/users?token=hush`,
    );
    expect(await last('verb=proxy')).toMatchObject({
      method: 'GET',
      path: `${CORE}/pods/absent/proxy/admin/users`,
    });

    const shell = await ShellClient.open(
      env.portal,
      'writer',
      execPath(['sh', '-c', 'echo marker >/dev/null']),
    );
    await shell.closed;
    const [{ recording }] = await shell.records();
    const { cast } = (
      await env.portal.call('writer', `shell/recordings/${recording}`)
    ).json;
    expect(JSON.parse(cast.split('\n')[0]).command).toBe(
      "sh -c 'echo marker >/dev/null'",
    );
    expect(JSON.stringify(await env.portal.records())).not.toMatch(
      /marker|hush/,
    );
    expect(
      (await env.portal.records('changesOnly=true')).map(({ verb }) => verb),
    ).not.toEqual(
      expect.arrayContaining([expect.stringMatching(/^(logs|proxy|replay)$/)]),
    );
  });

  it('has them for an apply, for a document that a file repeats, and for an action', async () => {
    const withReplicas = (replicas: number) => {
      const object = workload('Deployment', 'applied');
      return JSON.stringify({ ...object, spec: { ...object.spec, replicas } });
    };
    const apply = (...counts: number[]) =>
      env.portal.call('writer', 'clusters/test/apply', {
        body: counts.map(withReplicas).join('\n---\n'),
      });
    await apply(0);
    await apply(1, 2);
    await env.portal.call('writer', 'clusters/test/actions/scale', {
      body: {
        kind: 'Deployment',
        namespace: 'shop',
        name: 'applied',
        replicas: 0,
      },
    });
    const records = (
      await env.portal.records('name=applied&changesOnly=true')
    ).reverse();
    expect(
      records.map(({ changes }) =>
        changes.find(({ path }) => path === 'spec.replicas'),
      ),
    ).toEqual(
      [
        { to: 0 },
        { from: 0, to: 1 },
        { from: 1, to: 2 },
        { from: 2, to: 0 },
      ].map(values => ({ path: 'spec.replicas', ...values })),
    );
    expect(records.filter(({ concurrentWrite }) => concurrentWrite)).toEqual(
      [],
    );
  });

  it.each([
    ['application/json', 'application/json', ['get', 'patch']],
    [
      'application/vnd.kubernetes.protobuf, */*',
      'application/json',
      ['get', 'patch'],
    ],
    ['application/yaml', 'application/yaml', ['get', 'patch']],
    [
      'application/vnd.kubernetes.protobuf',
      'application/vnd.kubernetes.protobuf',
      ['get', 'patch', 'get'],
    ],
    [
      'application/json;as=Table;g=meta.k8s.io;v=v1',
      'application/json',
      ['get', 'patch', 'get'],
    ],
  ])('cannot be avoided by accepting %s', async (accept, answered, calls) => {
    const name = `format-${Buffer.from(accept).toString('hex').slice(-12)}-${accept.length}`;
    await env.cluster.admin.apply(configMap(name));
    const reply = await env.portal.proxy(
      'writer',
      `${CORE}/configmaps/${name}`,
      patch({ data: { b: '2' } }, 'merge', { accept }),
    );
    expect(reply.headers['content-type']).toContain(answered);
    expect((await env.portal.recordOf(reply)).changes).toEqual([
      { path: 'data.b' },
    ]);
    await waitFor('the calls', async () => {
      const own = (await env.cluster.auditLog()).filter(
        ({ objectRef, impersonatedUser }) =>
          objectRef?.name === name && impersonatedUser,
      );
      expect(own.map(({ verb }) => verb)).toEqual(calls);
      return true;
    });
  });

  it('says that the changes are unknown if the user may write and not read', async () => {
    await env.cluster.admin.apply({
      ...configMap('blind'),
      kind: 'Secret',
      data: {},
    });
    await direct('create role blind --verb=patch --resource=secrets');
    await direct(
      'create rolebinding blind --role=blind --user=user:default/reader',
    );
    const reply = await waitFor('the role', async () => {
      const tried = await env.portal.proxy(
        'reader',
        `${CORE}/secrets/blind`,
        patch({ stringData: { a: 'b' } }),
      );
      return tried.status === 200 && tried;
    });
    const record = await env.portal.recordOf(reply);
    expect([record.changes, record.changesUnknown]).toEqual([
      undefined,
      'unread',
    ]);
  });

  /** The write waits for its record, which a transaction holds up while `meanwhile` runs. */
  async function interrupted(path: string, options: object, meanwhile: string) {
    const reads = async () =>
      (await env.cluster.auditLog()).filter(
        event =>
          event.requestURI === path.split('?')[0] && event.impersonatedUser,
      ).length;
    await env.portal.proxy('writer', '/version');
    const before = await reads();
    const held = await env.portal.knex.transaction();
    const replying = env.portal.proxy('writer', path, options);
    await waitFor('the read', async () => (await reads()) > before);
    await direct(meanwhile);
    await held.commit();
    return env.portal.recordOf(await replying);
  }

  it.each([
    ['another tool', 'set image deployment/raced idle=idle:3', IMAGE],
    [
      'the same tool',
      'patch deployment/raced --field-manager=periscope -p={"spec":{"revisionHistoryLimit":3}}',
      'spec.revisionHistoryLimit',
    ],
    [
      'a removal',
      'label deployment/raced backstage.io/kubernetes-id-',
      'metadata.labels["backstage.io/kubernetes-id"]',
    ],
  ])(
    'does not blame the user for a write that slipped in: %s',
    async (_, meanwhile, theirs) => {
      await direct('delete deployment/raced --ignore-not-found');
      await deploy('raced');
      const record = await interrupted(
        `${DEPLOYMENTS}/raced`,
        patch({ spec: { minReadySeconds: 1 } }),
        meanwhile,
      );
      expect(record).toMatchObject({
        concurrentWrite: true,
        concurrentPaths: [theirs],
        changes: [{ path: 'spec.minReadySeconds', to: 1 }],
      });
    },
  );

  it('notices one in an object without a generation, and is not misled by a change of status', async () => {
    await env.cluster.admin.apply(configMap('raced', CHECKOUT_LABELS));
    expect(
      await interrupted(
        `${CORE}/configmaps/raced`,
        patch({ data: { mine: '1' } }),
        'patch configmap/raced --field-manager=periscope -p={"data":{"theirs":"1"}}',
      ),
    ).toMatchObject({
      concurrentPaths: ['data.theirs'],
      changes: [{ path: 'data.mine' }],
    });

    await deploy('busy');
    const record = await interrupted(
      `${DEPLOYMENTS}/busy`,
      patch({ spec: { minReadySeconds: 1 } }),
      'patch deployment/busy --subresource=status --type=merge -p={"status":{"collisionCount":1}}',
    );
    expect([record.concurrentWrite, record.changes]).toEqual([
      undefined,
      [{ path: 'spec.minReadySeconds', to: 1 }],
    ]);
  });

  it('keeps a change that is hidden behind an odd JSON pointer, or behind long paths', async () => {
    await deploy('odd');
    const annotations = Object.fromEntries(
      Array.from({ length: 99 }, (_, i) => [
        `${'a.'.repeat(124)}io/${String(i).padStart(63, 'k')}`,
        '',
      ]),
    );
    const operations = [
      { op: 'add', path: '/metadata/annotations', value: annotations },
      {
        op: 'replace',
        path: 'x/spec/template/spec/containers/0/image',
        value: 'idle:7',
      },
    ];
    const record = await env.portal.recordOf(
      await env.portal.proxy(
        'writer',
        `${DEPLOYMENTS}/odd`,
        patch(operations, 'json'),
      ),
    );
    expect([record.changes.at(-1), record.concurrentWrite]).toEqual([
      { path: IMAGE, from: 'idle', to: 'idle:7' },
      undefined,
    ]);
  });

  it('keeps the image among hundreds of changes, within its bounds and inside the chain', async () => {
    await deploy('many');
    const labels = Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [`label-${i}`, 'x']),
    );
    const body = {
      metadata: { labels },
      spec: {
        template: { spec: { containers: [{ name: 'idle', image: 'idle:9' }] } },
      },
    };
    const record = await env.portal.recordOf(
      await env.portal.proxy(
        'writer',
        `${DEPLOYMENTS}/many`,
        patch(body, 'strategic-merge'),
      ),
    );
    expect([
      record.changes.length,
      record.changesOmitted,
      record.changes.at(-1).to,
    ]).toEqual([100, 201, 'idle:9']);

    const verify = async () =>
      (await env.portal.call('auditor', 'audit/verify', { body: {} })).json;
    expect(await verify()).toMatchObject({ intact: true });
    await env.portal.knex.raw(
      "update audit_entries set details = replace(details, 'idle:9', 'idle:8')",
    );
    expect(await verify()).toMatchObject({
      intact: false,
      firstBroken: { id: record.id },
    });
  });
});
