import { describeWith, waitFor } from '@periscope/sandbox';
import { helmOn, writeChart } from '../../__testUtils__/helm';
import { configMap } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const SHOP = '/api/v1/namespaces/shop';
const MARKER = 'marker5566778899';
const TABLE = 'application/json;as=Table;v=v1;g=meta.k8s.io';

describeWith(['cluster'], 'what goes on record, and where to', () => {
  const env = useSandboxPortal();

  beforeAll(async () => {
    const chart = await writeChart(env.cluster, 'kept', {
      'templates/secret.yaml':
        'apiVersion: v1\nkind: Secret\nmetadata: {name: kept}\nstringData: {password: {{ .Values.password }} }',
    });
    await helmOn(
      env.cluster,
      'configmap',
    )(`install kept ${chart} -n shop --set password=${MARKER}`);
  });

  it.each([
    ['/sh.helm.release.v1.kept.v1', 'application/json', 'reveal'],
    [
      '?fieldSelector=metadata.name%3Dsh.helm.release.v1.kept.v1',
      '*/*',
      'reveal',
    ],
    ['?labelSelector=name%3Dkept,owner%3Dhelm', '*/*', 'reveal'],
    ['', 'application/json', 'list'],
    ['?watch=true&timeoutSeconds=1', '*/*', 'watch'],
    ['?includeObject=Object', TABLE, 'list'],
    ['', `${TABLE},application/json;q=2`, 'list'],
    ['', `${TABLE},application/json`, undefined],
    ['/kube-root-ca.crt', '*/*', undefined],
  ])(
    'a read of configmaps%s as %s is recorded if it gives a Helm release',
    async (rest, accept, verb) => {
      const reply = await env.portal.proxy(
        'reader',
        `${SHOP}/configmaps${rest}`,
        { headers: { accept } },
      );
      const records = (await env.portal.records()).filter(
        ({ requestId }) => requestId === reply.headers['audit-id'],
      );
      expect(records.map(record => record.verb).sort()).toEqual(
        verb ? [...new Set([verb, 'reveal'])].sort() : [],
      );
      expect(reply.text.includes('"release":')).toBe(Boolean(verb));
    },
  );

  it('records the denial of a plain read, by the cluster or by Periscope, and a repeat once', async () => {
    for (const as of ['reader', 'reader', 'outsider', 'outsider']) {
      await env.portal.proxy(as, '/api/v1/nodes/a');
    }
    await env.portal.call('reader', 'clusters/test/object?kind=Node&name=a');
    await env.portal.call(
      'outsider',
      'entities/component/default/checkout/workloads',
    );
    await env.portal.call('outsider', 'clusters/test/actions/restart', {
      body: { kind: 'Deployment', namespace: 'shop', name: 'web' },
    });

    const denied = async as =>
      (await env.portal.records(`outcome=denied&actor=${as}`)).reverse();
    const node = { verb: 'get', resource: 'nodes', name: 'a', cluster: 'test' };
    expect(await denied('reader')).toMatchObject([
      { ...node, statusCode: 403 },
      {
        verb: 'access',
        cluster: 'test',
        reason: expect.stringContaining('get nodes'),
      },
    ]);
    expect(await denied('outsider')).toMatchObject([
      { ...node, reason: 'No tier' },
      {
        verb: 'access',
        cluster: '',
        name: '/entities/component/default/checkout/workloads',
      },
      { verb: 'restart', name: 'web' },
    ]);
  });

  it("passes each record to Backstage's auditor service", async () => {
    const create = as =>
      env.portal.proxy(as, `${SHOP}/configmaps`, { body: configMap('told') });
    const eventsOf = async reply =>
      env.portal.logMeta.filter(
        meta => meta.meta?.requestId === reply.headers['audit-id'],
      );

    const made = await create('writer');
    expect(await eventsOf(made)).toMatchObject([
      {
        eventId: 'audit-record',
        status: 'initiated',
        meta: { outcome: 'pending' },
      },
      { status: 'succeeded', meta: await env.portal.recordOf(made) },
    ]);
    expect((await eventsOf(await create('reader')))[1]).toMatchObject({
      status: 'failed',
      meta: { actor: 'user:default/reader', outcome: 'denied' },
    });
  });

  it('counts calls, denials, open streams and the time that records take', async () => {
    const portal = await env.startPortal();
    const sum = (name, attributes = {}) =>
      portal.measured
        .filter(one => one.name === `periscope.${name}`)
        .filter(one =>
          Object.entries(attributes).every(
            ([key, value]) => one.attributes[key] === value,
          ),
        )
        .reduce((total, { value }) => total + value, 0);

    await portal.proxy('reader', `${SHOP}/configmaps`, {
      body: configMap('no'),
    });
    await portal.proxy('outsider', `${SHOP}/pods`);
    expect(
      sum('cluster.calls', { cluster: 'test', method: 'POST', status: '403' }),
    ).toBe(1);
    expect([
      sum('denials', { by: 'cluster' }),
      sum('denials', { by: 'periscope' }),
    ]).toEqual([1, 1]);
    expect(
      sum('audit.duration', { phase: 'intent', result: 'stored' }),
    ).toBeGreaterThan(0);

    const watch = await portal.stream(
      'reader',
      `clusters/test/proxy${SHOP}/pods?watch=true`,
    );
    expect(sum('cluster.streams')).toBe(1);
    watch.destroy();
    await waitFor(
      'the stream to end',
      async () => sum('cluster.streams') === 0,
    );
  });

  it('has a marker from a Secret, Helm values or an invalid manifest in no record and no log line', async () => {
    const call = (path, body) =>
      env.portal.call('admin', `clusters/test/${path}`, { body });
    const secret =
      'apiVersion: v1\nkind: Secret\nmetadata: {name: planted, namespace: shop}\n';
    const shown = [
      await call('helm/releases/shop/kept?reveal=true'),
      await call('actions/reveal', {
        kind: 'Secret',
        namespace: 'shop',
        name: 'kept',
        key: 'password',
      }),
      await call(`proxy${SHOP}/secrets/kept`),
    ];
    for (const manifest of [
      `${secret}stringData: {a: ${MARKER}}`,
      `${secret}stringData: {a: ${MARKER}x}`,
      `${secret}data: {a: ${MARKER}!}`,
      `${secret}stringData: {a: [${MARKER}]}`,
      `${secret}stringData: {a: "${MARKER}`,
      `${secret}type: ${MARKER}\nimmutable: ${MARKER}`,
      `apiVersion: v1\nkind: Service\nmetadata: {name: bad}\nspec: {type: ${MARKER}}`,
    ]) {
      expect(
        (await call('apply?namespace=shop', manifest)).status,
      ).toBeLessThan(500);
    }

    expect(
      shown.map(
        ({ text }) => text.includes(MARKER) || text.includes(btoa(MARKER)),
      ),
    ).toEqual([true, true, true]);
    expect((await env.portal.records('name=planted')).length).toBeGreaterThan(
      5,
    );
    const kept = JSON.stringify([
      await env.portal.knex('audit_entries'),
      await env.portal.knex('audit_terms'),
      env.portal.logLines,
    ]);
    expect(kept).not.toContain(MARKER);
    expect(kept).not.toContain(btoa(MARKER).slice(0, 20));
  });
});
