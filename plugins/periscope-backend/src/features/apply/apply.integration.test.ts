import { readManifest } from '@periscope/plugin-periscope-common';
import { describeWith, waitFor } from '@periscope/sandbox';
import { createInterface } from 'node:readline';
import {
  CHECKOUT_LABELS,
  configMap,
  workload,
} from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const file = (...documents) =>
  documents
    .map(d => (typeof d === 'string' ? d : JSON.stringify(d)))
    .join('\n---\n');
const object = (apiVersion, kind, name, rest = {}, metadata = {}) => ({
  apiVersion,
  kind,
  metadata: { name, ...metadata },
  ...rest,
});
const states = report => report.documents.map(d => `${d.operation} ${d.state}`);

function crd(group, kind, plural, scope = 'Namespaced') {
  const schema = {
    openAPIV3Schema: {
      type: 'object',
      'x-kubernetes-preserve-unknown-fields': true,
    },
  };
  return object(
    'apiextensions.k8s.io/v1',
    'CustomResourceDefinition',
    `${plural}.${group}`,
    {
      spec: {
        group,
        scope,
        names: { kind, plural },
        versions: [{ name: 'v1', served: true, storage: true, schema }],
      },
    },
  );
}

describeWith(['cluster'], 'apply', () => {
  const env = useSandboxPortal();
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const field = (name, path) => kubectl('get', name, `-o=jsonpath={${path}}`);
  const exists = async name =>
    Boolean(await kubectl('get', name, '--ignore-not-found'));
  const post = (as, body, query = '', headers = {}) =>
    env.portal.call(as, `clusters/test/apply?namespace=shop&${query}`, {
      method: 'POST',
      body,
      headers,
    });
  const recordsOf = async report =>
    (
      await env.portal.records(`requestId=${report.requestId}&limit=1000`)
    ).reverse();

  async function apply(...args) {
    const reply = await post(...args);
    expect([reply.status, reply.status === 200 || reply.text]).toEqual([
      200,
      true,
    ]);
    return reply.json;
  }

  it('dry-runs, applies, and then finds nothing to change; each on record', async () => {
    const text = file(
      configMap('one', CHECKOUT_LABELS),
      '# nothing',
      workload('Deployment', 'one'),
    );
    const dry = await apply('writer', text, 'dryRun=true');
    expect(dry).toMatchObject({ ok: true, skipped: 1 });
    expect(states(dry)).toEqual(['create ready', 'create ready']);
    expect(dry.documents[1].object).toContain(
      'terminationGracePeriodSeconds: 30',
    );
    expect(await exists('cm/one')).toBe(false);
    expect(await recordsOf(dry)).toMatchObject(
      Array(2).fill({
        verb: 'apply',
        operation: 'create',
        dryRun: true,
        force: false,
        outcome: 'success',
      }),
    );

    const real = await apply('writer', text);
    expect(real).toMatchObject({ ok: true, message: '2 documents applied.' });
    expect(
      await kubectl('get', 'cm/one', '--show-managed-fields', '-o=yaml'),
    ).toContain('periscope:user:default/writer');
    const records = await recordsOf(real);
    expect(records.map(r => `${r.dryRun} ${r.kind}`).slice(2)).toEqual([
      'false ConfigMap',
      'false Deployment',
    ]);
    expect(await env.portal.records('entityRef=checkout')).toHaveLength(6);
    const writes = (await env.cluster.auditLog()).filter(
      e => e.auditID === real.requestId && e.verb === 'patch',
    );
    expect(writes.map(e => e.impersonatedUser.username)).toEqual(
      Array(4).fill('user:default/writer'),
    );

    const again = await apply('writer', text);
    expect(states(again)).toEqual(['unchanged applied', 'unchanged applied']);
    expect(again.documents.map(d => d.diff)).toEqual([undefined, undefined]);
  });

  it('gives a diff without server noise, and records the changed paths', async () => {
    const changed = workload('Deployment', 'one');
    changed.spec.template.spec.containers[0].image = 'idle:2';
    const report = await apply('writer', file(changed));
    const [{ diff, operation }] = report.documents;
    expect(operation).toBe('update');
    expect(diff.match(/^[-+] .*/gm)).toEqual([
      '-        image: idle',
      '+        image: idle:2',
    ]);
    expect((await recordsOf(report)).at(-1)).toMatchObject({
      dryRun: false,
      operation: 'update',
      changedPaths: ['spec.template.spec.containers[0].image'],
    });
  });

  it("takes kubectl's export, with a note", async () => {
    await env.cluster.admin.apply(workload('Deployment', 'exported'));
    await kubectl('rollout', 'status', 'deploy/exported');
    const exported = await kubectl(
      'get',
      'deploy/exported',
      '--show-managed-fields',
      '-o=yaml',
    );
    await kubectl('delete', 'deploy/exported');
    const { documents } = await apply('writer', exported);
    expect(documents[0]).toMatchObject({
      state: 'applied',
      warnings: [
        expect.stringMatching(
          /managedFields, resourceVersion, uid, last-applied-configuration, status/,
        ),
      ],
    });
  });

  it('puts a document in the chosen namespace, and drops that of a cluster-scoped one', async () => {
    const { documents } = await apply(
      'admin',
      file(
        object('v1', 'ConfigMap', 'placed'),
        object('v1', 'ConfigMap', 'placed', {}, { namespace: 'default' }),
        object(
          'scheduling.k8s.io/v1',
          'PriorityClass',
          'placed',
          { value: 1 },
          { namespace: 'shop' },
        ),
      ),
    );
    expect(documents.map(d => [d.namespace, d.state])).toEqual([
      ['shop', 'applied'],
      ['default', 'applied'],
      [null, 'applied'],
    ]);
  });

  it('defers the dependants of a new Namespace and new CRDs, and applies those first', async () => {
    const text = file(
      object('a.example.com/v1', 'Mouse', 'm', {}, { namespace: 'zoo' }),
      object('b.example.com/v1', 'Mouse', 'm'),
      object('v1', 'ConfigMap', 'c', {}, { namespace: 'zoo' }),
      crd('a.example.com', 'Mouse', 'mice'),
      crd('b.example.com', 'Mouse', 'mouses', 'Cluster'),
      object('v1', 'Namespace', 'zoo'),
    );
    const dry = await apply('admin', text, 'dryRun=true');
    expect(dry.ok).toBe(true);
    expect(states(dry)).toEqual([
      ...Array(3).fill('create deferred'),
      ...Array(3).fill('create ready'),
    ]);

    const real = await apply('admin', text);
    expect(states(real)).toEqual(Array(6).fill('create applied'));
    const order = (await recordsOf(real))
      .filter(r => !r.dryRun)
      .map(r => r.document);
    expect(order).toEqual([3, 4, 5, 0, 1, 2]);
    expect(
      await kubectl(
        'get',
        'mice.a.example.com,mouses.b.example.com',
        '-A',
        '-o=name',
      ),
    ).toBe('mouse.a.example.com/m\nmouse.b.example.com/m\n');
  });

  it("defers a binding to the file's own Role, and a pod of its own ServiceAccount", async () => {
    const rbac = 'rbac.authorization.k8s.io';
    const text = file(
      object('v1', 'ServiceAccount', 'own'),
      object(`${rbac}/v1`, 'Role', 'own', {
        rules: [{ apiGroups: [''], resources: ['pods'], verbs: ['get'] }],
      }),
      object(`${rbac}/v1`, 'RoleBinding', 'own', {
        roleRef: { apiGroup: rbac, kind: 'Role', name: 'own' },
      }),
      object('v1', 'Pod', 'own', {
        spec: {
          serviceAccountName: 'own',
          containers: [{ name: 'a', image: 'a' }],
        },
      }),
    );
    const dry = await apply('maintainer', text, 'dryRun=true');
    expect(dry.documents.map(d => d.state)).toEqual([
      'ready',
      'ready',
      'deferred',
      'deferred',
    ]);
    expect((await apply('maintainer', text)).ok).toBe(true);
  });

  it('stores the values that kubectl reads, and prints them so that they read back', async () => {
    const spec = String.raw`{mode: 0644, flag: yes, day: 2024-03-05, big: 9007199254740993, text: "on", odd: "\x7f\N\L"}`;
    const text = name =>
      `apiVersion: a.example.com/v1\nkind: Mouse\nmetadata: {name: ${name}}\nspec: ${spec}\n`;
    const [ours] = (
      await apply('admin', Buffer.from(`\uFEFF${text('ours')}`, 'utf16le'))
    ).documents;
    await env.cluster.admin.kubectl(
      ['-n=shop', 'create', '-f=-'],
      text('theirs'),
    );
    expect(await field('mice/ours', '.spec')).toBe(
      await field('mice/theirs', '.spec'),
    );
    expect(await field('mice/ours', '.spec.big')).toBe('9007199254740993');
    expect(readManifest(ours.object).documents[0].object.spec).toEqual(
      readManifest(text('a')).documents[0].object.spec,
    );
    expect(states(await apply('admin', ours.object))).toEqual([
      'unchanged applied',
    ]);
  });

  it.each([
    [
      'a denial',
      object('v1', 'Namespace', 'mine'),
      'denied',
      /write, which may not patch namespaces across the cluster/,
    ],
    ['a syntax error', 'a: b: c', 'invalid', /^Line 3, column 5/],
    [
      'generateName',
      { apiVersion: 'v1', kind: 'ConfigMap', metadata: { generateName: 'a-' } },
      'invalid',
      /generateName/,
    ],
    [
      'an unknown kind',
      object('v1', 'Confgmap', 'a'),
      'invalid',
      /does not serve Confgmap in v1/,
    ],
    [
      'an unknown field',
      object('apps/v1', 'Deployment', 'a', { spec: { replicaz: 1 } }),
      'invalid',
      /spec.replicaz/,
    ],
    [
      'a missing namespace',
      object('v1', 'ConfigMap', 'a', {}, { namespace: 'nowhere' }),
      'invalid',
      /"nowhere" not found/,
    ],
  ])('applies nothing from a file with %s', async (_, bad, state, message) => {
    const report = await apply('writer', file(configMap('spared'), bad));
    expect(report).toMatchObject({
      ok: false,
      message: expect.stringContaining('Nothing was applied'),
      documents: [
        { state: 'not-attempted' },
        { state, message: expect.stringMatching(message) },
      ],
    });
    expect(await exists('cm/spared')).toBe(false);
    expect(
      (await recordsOf(report)).filter(r => r.document === 1),
    ).toMatchObject([{ outcome: state === 'denied' ? 'denied' : 'failure' }]);
  });

  it('lets a role with only patch update the named object, and create nothing', async () => {
    await env.cluster.admin.apply(
      object('v1', 'Secret', 'there', {}, { namespace: 'shop' }),
      configMap('there'),
    );
    await kubectl(
      'create',
      'role',
      'patcher',
      '--verb=patch',
      '--resource=cm,secrets',
      '--resource-name=there',
      '--resource-name=new',
    );
    await kubectl(
      'create',
      'rolebinding',
      'patcher',
      '--role=patcher',
      '--user=user:default/reader',
    );
    const ask = async (kind, name) =>
      (
        await apply(
          'reader',
          file(object('v1', kind, name, { data: { b: 'Yg==' } })),
        )
      ).documents[0];

    for (const [kind, plural] of [
      ['ConfigMap', 'configmaps'],
      ['Secret', 'secrets'],
    ]) {
      expect(await ask(kind, 'there')).toMatchObject({
        operation: 'update',
        state: 'applied',
      });
      expect(await ask(kind, 'new')).toMatchObject({
        state: 'denied',
        message: expect.stringContaining(`may not create ${plural} in shop`),
      });
      expect((await ask(kind, 'other')).message).toContain(
        `may not patch ${plural} in shop`,
      );
    }
    // The reader may patch this Secret and may not read it.
    expect((await ask('Secret', 'there')).object).toBeUndefined();
  });

  it("keeps each user's fields, through a scale and a restart too", async () => {
    const part = data => file(object('v1', 'ConfigMap', 'shared', { data }));
    await apply('writer', part({ a: '1' }));
    await apply('maintainer', part({ b: '2' }));
    expect(await field('cm/shared', '.data')).toBe('{"a":"1","b":"2"}');

    await apply('writer', file(workload('Deployment', 'shared')));
    await (
      await env.kubectlAs('writer')
    ).kubectl(['scale', 'deploy/shared', '--replicas=3']);
    await env.portal.call('writer', 'clusters/test/actions/restart', {
      body: { kind: 'Deployment', namespace: 'shop', name: 'shared' },
    });
    expect(
      states(await apply('writer', file(workload('Deployment', 'shared')))),
    ).toEqual(['unchanged applied']);
    expect(await field('deploy/shared', '.spec.replicas')).toBe('3');
    expect(
      await field('deploy/shared', '.spec.template.metadata.annotations'),
    ).toContain('restartedAt');
  });

  it('names the owners in a conflict, and forces only the documents that it is told to', async () => {
    await env.cluster.admin.apply(configMap('owned-0'), configMap('owned-1'));
    const text = file(
      ...[0, 1].map(i => ({ ...configMap(`owned-${i}`), data: { a: '2' } })),
    );
    const rejected = await apply('writer', text, 'force=1');
    expect(rejected.documents).toMatchObject([
      {
        state: 'conflict',
        conflicts: [
          { manager: 'kubectl-client-side-apply', fields: ['.data.a'] },
        ],
      },
      { state: 'not-attempted' },
    ]);
    expect(await field('cm/owned-1', '.data.a')).toBe('1');

    const forced = await apply('writer', text, 'force=0,1');
    expect((await recordsOf(forced)).at(-1)).toMatchObject({
      force: true,
      dryRun: false,
      changedPaths: ['data.a'],
    });
    expect(await field('cm/owned-0', '.data.a')).toBe('2');
  });

  it.each([
    ['Helm', { annotations: { 'meta.helm.sh/release-name': 'shop' } }],
    ['Argo CD', { annotations: { 'argocd.argoproj.io/tracking-id': 'shop' } }],
    [
      'Flux',
      {
        labels: {
          'helm.toolkit.fluxcd.io/name': 'shop',
          'app.kubernetes.io/managed-by': 'Helm',
        },
      },
    ],
  ])('warns where %s manages the object', async (tool, metadata) => {
    const name = tool.toLowerCase().replace(' ', '');
    await env.cluster.admin.apply(
      object('v1', 'ConfigMap', name, {}, { namespace: 'shop', ...metadata }),
    );
    const { documents } = await apply(
      'writer',
      file(configMap(name)),
      'dryRun=true',
    );
    expect(documents[0].warnings).toEqual([
      expect.stringContaining(`${tool} manages this object`),
    ]);
  });

  it('deletes only when that is confirmed', async () => {
    await env.cluster.admin.apply(configMap('going'));
    const text = file(
      object(
        'v1',
        'ConfigMap',
        'going',
        {},
        { deletionTimestamp: '2026-01-01T00:00:00Z' },
      ),
    );
    expect(states(await apply('writer', text))).toEqual(['delete invalid']);
    expect(
      (await apply('triager', text, 'allowDelete=true')).documents[0].message,
    ).toContain('may not delete configmaps');
    const dry = await apply('writer', text, 'allowDelete=true&dryRun=true');
    expect(dry.documents[0]).toMatchObject({
      state: 'ready',
      diff: expect.stringContaining('-kind: ConfigMap'),
    });
    expect(await exists('cm/going')).toBe(true);

    expect(states(await apply('writer', text, 'allowDelete=true'))).toEqual([
      'delete applied',
    ]);
    expect(await exists('cm/going')).toBe(false);
    expect(states(await apply('writer', text, 'allowDelete=true'))).toEqual([
      'unchanged applied',
    ]);
  });

  describe('with an admission policy that quotes what it sees', () => {
    beforeAll(async () => {
      const api = 'admissionregistration.k8s.io/v1';
      const resourceRules = [
        {
          apiGroups: [''],
          apiVersions: ['v1'],
          operations: ['*'],
          resources: ['secrets'],
        },
      ];
      const policy = (name, action) => [
        object(api, 'ValidatingAdmissionPolicy', name, {
          spec: {
            matchConstraints: { resourceRules },
            validations: [
              {
                expression: `object.metadata.name != '${name}'`,
                messageExpression: `'saw, "é", ' + object.data.a`,
              },
            ],
          },
        }),
        object(api, 'ValidatingAdmissionPolicyBinding', name, {
          spec: { policyName: name, validationActions: [action] },
        }),
      ];
      await env.cluster.admin.apply(
        ...policy('warned', 'Warn'),
        ...policy('barred', 'Deny'),
      );
      await waitFor('the policy', () =>
        kubectl(
          'create',
          'secret',
          'generic',
          'barred',
          '--dry-run=server',
        ).then(
          () => false,
          () => true,
        ),
      );
    });

    const secret = (name, stringData, metadata) =>
      object('v1', 'Secret', name, { stringData }, metadata);

    it("shows warnings whole, and a Secret's values nowhere", async () => {
      await env.cluster.admin.apply(
        secret(
          'db',
          { same: 'marker-same', changed: 'marker-old', live: 'marker-live' },
          { namespace: 'shop', annotations: { copy: 'is marker-live' } },
        ),
      );
      const report = await apply(
        'admin',
        file(
          secret('db', {
            same: 'marker-same',
            changed: 'marker-new',
            added: 'marker-added',
          }),
          secret('warned', { a: 'marker-warned' }),
          secret('barred', { a: 'marker-barred' }),
          secret('pin', { pin: 987654321 }),
          secret('later', { a: 'marker-later' }, { namespace: 'later' }),
          object('v1', 'Namespace', 'later'),
          'kind: Secret\nstringData:\n  a: marker-broken: x',
        ),
        'force=true',
      );
      const [db, warned, barred, pin] = report.documents;
      expect(db.diff.match(/^[-+] .*/gm)).toEqual([
        '-  changed: <hidden>',
        '+  added: <hidden>',
        '+  changed: <hidden, changed>',
      ]);
      expect(warned.warnings).toEqual([
        expect.stringMatching(/: saw, "é", <hidden>$/),
      ]);
      expect(barred).toMatchObject({
        state: 'invalid',
        message: expect.stringContaining('<hidden>'),
      });
      expect(pin).toMatchObject({
        state: 'invalid',
        message: expect.stringContaining('stringData.pin is not text'),
      });

      const rows = await env.portal.knex('audit_entries').select();
      const everything = JSON.stringify([report, rows, env.portal.logLines]);
      expect(everything).not.toMatch(
        new RegExp(`marker|${btoa('marker')}|987654321`),
      );
      expect((await recordsOf(report)).map(r => r.verb)).toEqual(
        Array(7).fill('apply'),
      );
    });

    it("hides a live Secret's other values in a real apply's warnings", async () => {
      await kubectl(
        'create',
        'secret',
        'generic',
        'warned',
        '--from-literal=a=marker-kept',
      );
      const report = await apply(
        'admin',
        file(secret('warned', { b: 'other' })),
      );
      expect(report.documents[0]).toMatchObject({
        state: 'applied',
        warnings: [expect.stringContaining('<hidden>')],
      });
      expect(JSON.stringify(report)).not.toMatch(
        new RegExp(`marker|${btoa('marker')}`),
      );
    });

    it('never writes a mask back', async () => {
      const [shown] = (
        await apply('admin', file(secret('db', {})), 'dryRun=true')
      ).documents;
      expect(states(await apply('admin', shown.object, 'force=true'))).toEqual([
        'null invalid',
      ]);
      expect(atob(await field('secret/db', '.data.live'))).toBe('marker-live');
    });
  });

  it('stops at the first real failure, and says what stays', async () => {
    // The second document passes its dry run, and fails once the first has frozen the object.
    const frozen = { ...configMap('frozen'), immutable: true };
    const report = await apply(
      'writer',
      file(frozen, { ...frozen, data: { a: '2' } }, configMap('after')),
    );
    expect(report.documents.map(d => d.state)).toEqual([
      'applied',
      'failed',
      'not-attempted',
    ]);
    expect(report).toMatchObject({
      ok: false,
      message: expect.stringContaining(
        '1 of 3 documents applied. What was applied stays',
      ),
    });
    expect(report.documents[1].warnings).toEqual([
      expect.stringContaining('same object'),
    ]);
    expect([await exists('cm/frozen'), await exists('cm/after')]).toEqual([
      true,
      false,
    ]);
  });

  it('rejects a file that makes an object and deletes it too', async () => {
    const gone = object(
      'v1',
      'ConfigMap',
      'twice',
      {},
      { deletionTimestamp: '2026-01-01T00:00:00Z' },
    );
    const report = await apply(
      'writer',
      file(configMap('twice'), gone),
      'allowDelete=true',
    );
    expect(report.documents.map(d => d.state)).toEqual([
      'not-attempted',
      'invalid',
    ]);
  });

  it('does not print an object that aliases have made huge', async () => {
    const aliases = Array.from(
      { length: 6 },
      (_, i) => `a${i + 1}: &a${i + 1} [${Array(8).fill(`*a${i}`)}]`,
    );
    const huge = `apiVersion: c.example.com/v1\nkind: Huge\nmetadata: {name: a}\na0: &a0 x\n${aliases.join('\n')}`;
    const report = await apply(
      'admin',
      file(huge, crd('c.example.com', 'Huge', 'huges')),
      'dryRun=true',
    );
    expect(report.documents[0]).toMatchObject({
      state: 'deferred',
      warnings: [expect.stringContaining('too large')],
    });
  });

  it('streams progress, and then the report', async () => {
    const reply = await post('writer', file(configMap('streamed')), '', {
      accept: 'application/x-ndjson',
    });
    const lines = reply.text
      .trim()
      .split('\n')
      .map(line => JSON.parse(line));
    expect(lines.map(line => line.progress?.state ?? line.ok)).toEqual([
      'ready',
      'applying',
      'applied',
      true,
    ]);
  });

  it('stops when the client hangs up, with a true record of each document', async () => {
    const many = Array.from({ length: 300 }, (_, i) =>
      configMap(`many-${i}`, { many: 'yes' }),
    );
    const response = await env.portal.stream('writer', 'clusters/test/apply', {
      body: file(...many),
      headers: { accept: 'application/x-ndjson' },
    });
    let progress;
    for await (const line of createInterface({ input: response }).on(
      'error',
      () => {},
    )) {
      progress = JSON.parse(line).progress;
      if (progress.state === 'applied') {
        break;
      }
    }
    response.destroy();

    const count = async () =>
      (await kubectl('get', 'cm', '-l=many', '-o=name')).trim().split('\n')
        .length;
    await waitFor('the run to rest', async () => {
      const before = await count();
      return before === (await count());
    });
    const real = (await recordsOf(progress)).filter(r => !r.dryRun);
    expect(real.length).toBeLessThan(100);
    expect(real.map(r => r.outcome)).toEqual(
      Array(await count()).fill('success'),
    );
  });

  it('checks access without a dry run or a record', async () => {
    const report = await apply(
      'writer',
      file(configMap('checked'), object('v1', 'Namespace', 'a')),
      'checkOnly=true',
    );
    expect(report.documents.map(d => [d.namespaced, d.state])).toEqual([
      [true, 'ready'],
      [false, 'denied'],
    ]);
    expect(await recordsOf(report)).toEqual([]);
    expect(await exists('cm/checked')).toBe(false);
  });

  it.each([
    ['', '', 400, 'no documents'],
    [
      Buffer.from('a: café', 'latin1'),
      '',
      400,
      'Line 1, column 7: the file is not UTF-8',
    ],
    [Buffer.alloc(10 * 1024 * 1024 + 1, ' '), '', 413, 'larger than 10 MiB'],
    ['a: 1\n---\n'.repeat(1001), '', 400, 'more than 1,000 documents'],
    ['a: 1', 'force=1', 400, 'numbered from 0 to 0'],
    ['a: 1', 'dryRun', 400, 'query.dryRun'],
    ['a: 1', 'dryrun=true', 400, 'unknown key dryrun'],
  ])(
    'rejects a request that gives no report (%#)',
    async (body, query, status, message) => {
      const reply = await post('writer', body, query, {
        connection: 'keep-alive',
      });
      expect([reply.status, reply.json.error.message]).toEqual([
        status,
        expect.stringContaining(message),
      ]);
    },
  );

  it('denies a user with no tier, on record', async () => {
    expect((await post('outsider', file(configMap('a')))).status).toBe(403);
    expect(await env.portal.records('actor=outsider')).toMatchObject([
      { verb: 'apply', outcome: 'denied' },
    ]);
  });

  it('answers 503 and applies nothing while records cannot be stored', async () => {
    await env.portal.knex.schema.renameTable('audit_entries', 'away');
    const reply = await post('writer', file(configMap('unrecorded')));
    await env.portal.knex.schema.renameTable('away', 'audit_entries');
    expect(reply.status).toBe(503);
    expect(await exists('cm/unrecorded')).toBe(false);
  });

  it('lets a dead API group block only its own documents', async () => {
    await env.cluster.admin.apply(
      object('apiregistration.k8s.io/v1', 'APIService', 'v1.dead.example.com', {
        spec: {
          group: 'dead.example.com',
          version: 'v1',
          groupPriorityMinimum: 1,
          versionPriority: 1,
          service: { namespace: 'shop', name: 'none' },
        },
      }),
    );
    await waitFor(
      'the 503',
      async () =>
        (await env.portal.proxy('admin', '/apis/dead.example.com/v1'))
          .status === 503,
    );
    expect((await apply('admin', file(configMap('alive')))).ok).toBe(true);
    const { documents } = await apply(
      'admin',
      file(configMap('alive'), object('dead.example.com/v1', 'A', 'a')),
      'dryRun=true',
    );
    expect(documents).toMatchObject([
      { state: 'ready' },
      { state: 'failed', message: expect.stringContaining('503') },
    ]);
  });
});
