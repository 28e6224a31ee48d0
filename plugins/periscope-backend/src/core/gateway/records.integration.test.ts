import { waitFor } from '@periscope/sandbox';
import fc from 'fast-check';
import { service } from '../../__testUtils__/entities';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
  workload,
} from '../../__testUtils__/manifests';
import {
  describeBothRoutes,
  useSandboxPortal,
} from '../../__testUtils__/useSandboxPortal';

const SHOP = '/api/v1/namespaces/shop';
const CONFIG_MAPS = `${SHOP}/configmaps`;
const MARKER = 'marker987654321';

describeBothRoutes('what a record says', route => {
  const env = useSandboxPortal({ route });
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const exists = async object =>
    Boolean(await kubectl('get', object, '--ignore-not-found'));

  async function everythingKept() {
    const rows = await env.portal.knex('audit_entries').select();
    return JSON.stringify([rows, env.portal.logLines]);
  }

  it("describes a write, under the id that the API server's log has", async () => {
    const reply = await env.portal.proxy('writer', CONFIG_MAPS, {
      body: configMap('plain'),
      headers: { 'audit-id': 'chosen-by-the-client' },
    });
    expect(reply.status).toBe(201);
    expect(reply.json.metadata.name).toBe('plain');

    const event = await env.apiEventOf(reply);
    expect(event.auditID).not.toBe('chosen-by-the-client');
    expect(await env.portal.recordOf(reply)).toEqual({
      id: expect.any(String),
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      actor: event.impersonatedUser.username,
      groups: ['group:default/engineering', 'group:default/shop-team'],
      mode: 'tier',
      tier: 'write',
      sourceAddress: '127.0.0.1',
      verb: 'create',
      outcome: 'success',
      cluster: 'test',
      apiGroup: '',
      resource: 'configmaps',
      subresource: null,
      kind: 'ConfigMap',
      namespace: 'shop',
      name: 'plain',
      dryRun: false,
      requestId: event.auditID,
      statusCode: 201,
      changes: [{ path: 'data.a' }],
      resourceVersionAfter: reply.json.metadata.resourceVersion,
      manager: 'periscope',
      storedAt: reply.json.metadata.managedFields[0].time,
    });
  });

  it("records the cluster's denial, and passes it on as it is", async () => {
    const reply = await env.portal.proxy('reader', CONFIG_MAPS, {
      body: configMap('denied'),
    });
    expect(reply.json).toMatchObject({ kind: 'Status', code: 403 });
    expect(await env.portal.recordOf(reply)).toMatchObject({
      outcome: 'denied',
      name: 'denied',
      reason: 'Forbidden: may not create configmaps in shop',
    });
    expect(await exists('configmap/denied')).toBe(false);
  });

  it('keeps no record of plain reads and access reviews', async () => {
    const before = await env.portal.records();
    const asReader = await env.kubectlAs('reader');
    await asReader.kubectl(['get', 'configmaps']);
    await asReader.kubectl(['auth', 'can-i', 'list', 'pods']);
    await asReader.kubectl(['auth', 'whoami']);
    expect(await env.portal.records()).toEqual(before);
  });

  describe('dry runs', () => {
    // A protobuf DeleteOptions whose one field has the number 2^29 + 5. Read in 32 bits, that is 5: dryRun.
    const ambiguousProtobuf = Buffer.concat([
      Buffer.from('k8s\0\x0a\x13\x0a\x02v1\x12\x0dDeleteOptions\x12\x09'),
      Buffer.from([0xaa, 0x80, 0x80, 0x80, 0x10, 3]),
      Buffer.from('All'),
    ]);
    const typed = type => ({ 'content-type': `application/${type}` });
    let count = 0;

    async function remove(query, body, headers) {
      const name = `doomed-${count++}`;
      await env.cluster.admin.apply(configMap(name));
      const reply = await env.portal.proxy(
        'writer',
        `${CONFIG_MAPS}/${name}${query}`,
        { method: 'DELETE', body, headers },
      );
      return {
        status: reply.status,
        recordedAsDry: (await env.portal.recordOf(reply)).dryRun,
        survived: await exists(`configmap/${name}`),
      };
    }

    it.each([
      ['the query alone', '?dryRun=All', undefined, {}, true],
      ['the query, and a body without it', '?dryRun=All', {}, {}, false],
      ['the body alone', '', { dryRun: ['All'] }, {}, true],
      ['an empty list in the body', '?dryRun=All', { dryRun: [] }, {}, false],
      ['a key in the wrong case', '?dryrun=All', undefined, {}, false],
      ['a body key in the wrong case', '', { dryrun: ['All'] }, {}, false],
      ['a second question mark', '??dryRun=All', undefined, {}, false],
      ['a semicolon', '?a=1;dryRun=All', undefined, {}, false],
      ['a YAML body', '', 'dryRun: [All]', typed('yaml'), true],
      [
        'a repeated body key',
        '',
        '{"dryRun":["All"],"dryRun":null}',
        typed('json'),
        false,
      ],
    ])('DELETE with %s', async (_, query, body, headers, isDry) => {
      expect(await remove(query, body, headers)).toEqual({
        status: 200,
        recordedAsDry: isDry,
        survived: isDry,
      });
    });

    it('never takes a real deletion for a dry run because two parsers differ', async () => {
      const { recordedAsDry, survived } = await remove(
        '',
        ambiguousProtobuf,
        typed('vnd.kubernetes.protobuf'),
      );
      expect(recordedAsDry && !survived).toBe(false);
    });

    it("records kubectl's server-side dry runs as such", async () => {
      await env.cluster.admin.apply(configMap('kept'));
      const asWriter = await env.kubectlAs('writer');
      await asWriter.kubectl(['delete', 'cm/kept', '--dry-run=server']);
      await asWriter.kubectl(['create', 'cm', 'never', '--dry-run=server']);
      expect(await env.portal.records('limit=2')).toMatchObject([
        { verb: 'create', name: 'never', dryRun: true, outcome: 'success' },
        { verb: 'delete', name: 'kept', dryRun: true, outcome: 'success' },
      ]);
      expect(await exists('cm/kept')).toBe(true);
      expect(await exists('cm/never')).toBe(false);
    });

    it("reads an eviction's own options", async () => {
      await env.cluster.admin.apply(
        pod('stays', { containers: containers('idle') }),
      );
      const reply = await env.portal.proxy(
        'triager',
        `${SHOP}/pods/stays/eviction`,
        {
          body: {
            apiVersion: 'policy/v1',
            kind: 'Eviction',
            metadata: { name: 'stays' },
            deleteOptions: { dryRun: ['All'] },
          },
        },
      );
      expect(await env.portal.recordOf(reply)).toMatchObject({
        kind: 'Pod',
        subresource: 'eviction',
        dryRun: true,
        outcome: 'success',
      });
      expect(await kubectl('get', 'pod/stays', '-o=json')).not.toContain(
        'deletionTimestamp',
      );
    });

    it('never calls the minting of a token a dry run', async () => {
      const reply = await env.portal.proxy(
        'writer',
        `${SHOP}/serviceaccounts/default/token?dryRun=All`,
        { body: { spec: {} } },
      );
      expect(reply.json.status.token).toMatch(/^ey/);
      expect((await env.portal.recordOf(reply)).dryRun).toBe(false);
    });

    it('rejects a malformed option in a dry run, as the server does in a real one', async () => {
      const options = { preconditions: { resourceVersion: 1 } };
      for (const body of [options, { ...options, dryRun: ['All'] }]) {
        const reply = await env.portal.proxy('writer', `${CONFIG_MAPS}/kept`, {
          method: 'DELETE',
          body,
        });
        expect(reply.status).toBe(400);
      }
    });

    it('never calls a request that is handed to a container a dry run', async () => {
      const reply = await env.portal.proxy(
        'writer',
        `${SHOP}/services/none/proxy/orders?dryRun=All`,
        { body: {} },
      );
      expect(await env.portal.recordOf(reply)).toMatchObject({
        verb: 'proxy',
        dryRun: false,
      });
    });
  });

  it('does not call a collection deletion denied when part of it went through', async () => {
    const admission = 'admissionregistration.k8s.io/v1';
    const metadata = { name: 'keep' };
    const resourceRules = [
      {
        apiGroups: [''],
        apiVersions: ['v1'],
        operations: ['DELETE'],
        resources: ['configmaps'],
      },
    ];
    const validations = [
      {
        expression: "oldObject.metadata.name != 'batch-z'",
        reason: 'Forbidden',
      },
    ];
    await env.cluster.admin.apply(
      {
        apiVersion: admission,
        kind: 'ValidatingAdmissionPolicy',
        metadata,
        spec: { matchConstraints: { resourceRules }, validations },
      },
      {
        apiVersion: admission,
        kind: 'ValidatingAdmissionPolicyBinding',
        metadata,
        spec: { policyName: 'keep', validationActions: ['Deny'] },
      },
      configMap('batch-a', { batch: '1' }),
      configMap('batch-z', { batch: '1' }),
    );
    await waitFor('the policy', () =>
      kubectl('delete', 'cm/batch-z', '--dry-run=server').then(
        () => false,
        () => true,
      ),
    );

    const sweep = as =>
      env.portal.proxy(as, `${CONFIG_MAPS}?labelSelector=batch`, {
        method: 'DELETE',
      });
    expect((await env.portal.recordOf(await sweep('reader'))).outcome).toBe(
      'denied',
    );
    expect(await env.portal.recordOf(await sweep('writer'))).toMatchObject({
      statusCode: 403,
      outcome: 'unknown',
    });
    expect(await exists('cm/batch-a')).toBe(false);

    await env.portal.proxy('reader', '/apis/storage.k8s.io/v1/storageclasses', {
      method: 'DELETE',
    });
    const sweeps = await env.portal.records(
      'entityRef=checkout&verb=deletecollection',
    );
    expect(sweeps.map(record => record.kind)).toEqual([
      'ConfigMap',
      'ConfigMap',
    ]);
  });

  describe('names', () => {
    it("has the name in kubectl's protobuf body, whether or not it is created", async () => {
      const asWriter = await env.kubectlAs('writer');
      const create = ['create', 'configmap', 'proto', '--from-literal=a=1'];
      await asWriter.kubectl(create);
      await expect(asWriter.kubectl(create)).rejects.toThrow('already exists');
      expect(await kubectl('get', 'cm/proto', '-o=jsonpath={.data.a}')).toBe(
        '1',
      );
      expect(await env.portal.records('name=proto')).toMatchObject([
        { verb: 'create', outcome: 'failure', reason: 'AlreadyExists' },
        { verb: 'create', outcome: 'success', kind: 'ConfigMap' },
      ]);
    });

    it.each([
      'application/json',
      'application/yaml',
      'application/vnd.kubernetes.protobuf',
      'application/json;as=Table;g=meta.k8s.io;v=v1',
      'application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1',
    ])(
      'has the name that generateName gave, for a client that accepts %s',
      async accept => {
        const reply = await env.portal.proxy('writer', CONFIG_MAPS, {
          body: { metadata: { generateName: 'made-' } },
          headers: { accept, 'accept-encoding': 'gzip' },
        });
        const { name } = await env.portal.recordOf(reply);
        expect(name).toMatch(/^made-\w{5}$/);
        expect(reply.text).toContain(name);
        expect(await exists(`configmap/${name}`)).toBe(true);
      },
    );
  });

  describe('secrets', () => {
    beforeAll(() =>
      env.cluster.admin.apply({
        apiVersion: 'v1',
        kind: 'Secret',
        metadata: { name: 'db', namespace: 'shop', labels: CHECKOUT_LABELS },
        stringData: { password: MARKER },
      }),
    );

    it('records a token request, without the token', async () => {
      const reply = await env.portal.proxy(
        'writer',
        `${SHOP}/serviceaccounts/default/token`,
        { body: { spec: {} } },
      );
      expect(await env.portal.recordOf(reply)).toMatchObject({
        verb: 'create',
        kind: 'ServiceAccount',
        subresource: 'token',
        name: 'default',
        outcome: 'success',
      });
      const signature = reply.json.status.token.split('.')[2];
      expect(await everythingKept()).not.toContain(signature);
    });

    it.each([
      [`${SHOP}/secrets/db`, 'db'],
      [`${SHOP}/secrets/`, null],
      [`${SHOP}/%73ecrets/db/`, 'db'],
      [`${SHOP}/secrets?fieldSelector=metadata.name%3Ddb`, 'db'],
      ['/api/v1/watch/namespaces/shop/secrets?timeoutSeconds=1', null],
    ])('records %s as a reveal', async (path, name) => {
      const reply = await env.portal.proxy('writer', path);
      expect(reply.text).toContain(btoa(MARKER));
      expect(await env.portal.recordOf(reply)).toMatchObject({
        verb: 'reveal',
        kind: 'Secret',
        namespace: 'shop',
        name,
        outcome: 'success',
      });
    });

    it('keeps no value that an error message quotes', async () => {
      const asNumber = await env.portal.proxy(
        'writer',
        `${SHOP}/secrets/pin?fieldManager=test`,
        {
          method: 'PATCH',
          headers: { 'content-type': 'application/apply-patch+yaml' },
          body: 'apiVersion: v1\nkind: Secret\nmetadata: {name: pin}\nstringData: {pin: 987654321}',
        },
      );
      const asLabel = await env.portal.proxy('writer', CONFIG_MAPS, {
        body: configMap('bad', { note: `${MARKER}!` }),
      });
      expect(asNumber.text).toContain('987654321');
      expect(asLabel.text).toContain(MARKER);
      expect((await env.portal.recordOf(asNumber)).outcome).toBe('failure');
      expect((await env.portal.recordOf(asLabel)).reason).toBe(
        'Invalid: metadata.labels',
      );
      expect(await everythingKept()).not.toMatch(/987654321/);
      expect(await everythingKept()).not.toContain(btoa(MARKER));
    });

    it('finds a relabelled Secret under the service that it left and the one that it joined', async () => {
      const id = 'backstage.io/kubernetes-id';
      env.portal.entities.push(
        service('left', { [id]: 'left' }),
        service('joined', { [id]: 'joined' }),
      );
      await kubectl('create', 'secret', 'generic', 'moving');
      await kubectl('label', 'secret/moving', `${id}=left`);
      await env.portal.proxy('writer', `${SHOP}/secrets/moving`, {
        method: 'PATCH',
        headers: { 'content-type': 'application/merge-patch+json' },
        body: { metadata: { labels: { [id]: 'joined' } } },
      });
      for (const name of ['left', 'joined']) {
        expect(
          await env.portal.records(`entityRef=${name}&name=moving`),
        ).toHaveLength(1);
      }
    });

    it("finds a Secret's reveal and deletion under its service", async () => {
      await env.portal.proxy('writer', `${SHOP}/secrets/db`, {
        method: 'DELETE',
      });
      const records = await env.portal.records('entityRef=checkout&name=db');
      expect(new Set(records.map(r => r.verb))).toEqual(
        new Set(['reveal', 'delete']),
      );
    });
  });

  it("finds what touched a service's objects, whichever client did it", async () => {
    const labels = { 'backstage.io/kubernetes-id': 'basket' };
    env.portal.entities.push(service('basket', labels));
    await env.cluster.admin.apply(
      workload('Deployment', 'basket', labels),
      workload('Deployment', 'neighbour', { app: 'other' }),
      configMap('basket-old', labels),
      configMap('basket-leaving', labels),
      configMap('basket-joining'),
    );
    const asWriter = await env.kubectlAs('writer');
    for (const command of [
      'scale deployment/basket --replicas=2',
      'scale deployment/neighbour --replicas=2',
      'delete configmap/basket-old',
      'label configmap/basket-leaving backstage.io/kubernetes-id-',
      'label configmap/basket-joining backstage.io/kubernetes-id=basket',
    ]) {
      await asWriter.kubectl(command.split(' '));
    }
    // A client's word does not move a record to another service.
    await env.portal.call('writer', 'clusters/test/actions/restart', {
      body: {
        kind: 'Deployment',
        namespace: 'shop',
        name: 'neighbour',
        entityRef: 'component:default/basket',
      },
    });

    const records = await env.portal.records('entityRef=basket');
    expect(
      records.filter(r => r.name).map(r => `${r.verb} ${r.kind} ${r.name}`),
    ).toEqual([
      'patch ConfigMap basket-joining',
      'patch ConfigMap basket-leaving',
      'delete ConfigMap basket-old',
      'patch Deployment basket',
    ]);
  });

  it('reads generated requests as the API server does', async () => {
    const segment = fc.constantFrom(
      ...'namespaces shop secrets configmaps watch proxy status finalize x %78 se%63rets'.split(
        ' ',
      ),
    );
    const request = fc.record({
      method: fc.constantFrom('GET', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE'),
      root: fc.constantFrom(
        '/api/v1',
        '/api/v1/namespaces/shop',
        '/api/v1/watch',
        '/apis/apps/v1',
      ),
      segments: fc.array(segment, { minLength: 1, maxLength: 4 }),
      slash: fc.constantFrom('', '/'),
      query: fc.constantFrom(
        '',
        '?watch=1',
        '?watch=False',
        '?watch',
        '?fieldSelector=metadata.name%3D%3Dx',
      ),
    });
    let compared = 0;

    await fc.assert(
      fc.asyncProperty(
        request,
        async ({ method, root, segments, slash, query }) => {
          // The reader may change nothing, so every write is denied after the server has read and logged it.
          const path = `${root}/${segments.join('/')}${slash}${query}`;
          const response = await env.portal.stream(
            'reader',
            `clusters/test/proxy${path}`,
            { method },
          );
          response.destroy();
          // The server fails on a path that is only a verb, such as /api/v1/watch, before it logs anything.
          fc.pre(response.statusCode !== 500);
          const { verb, objectRef } = await env.apiEventOf(response);
          const readsSecrets =
            objectRef?.resource === 'secrets' && !objectRef.apiGroup;
          if (!objectRef || (method === 'GET' && !readsSecrets)) {
            return;
          }
          const record = await waitFor(
            'the record',
            () => env.portal.recordOf(response),
            { timeoutMs: 2000 },
          );
          expect(record).toMatchObject({
            resource: objectRef.resource,
            subresource: objectRef.subresource ?? null,
            namespace: objectRef.namespace ?? null,
            name: objectRef.name ?? null,
          });
          expect([verb, 'reveal', 'proxy']).toContain(record.verb);
          compared++;
        },
      ),
      { seed: 20261221, numRuns: 300 },
    );
    expect(compared).toBeGreaterThan(150);
  });
});
