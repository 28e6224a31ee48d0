import { describeWith } from '@periscope/sandbox';
import { clusterEntity, service } from '../../__testUtils__/entities';
import {
  create,
  encodeRelease,
  helmOn,
  recordSecret,
  releaseJson,
  SHOP_CHART,
  writeChart,
} from '../../__testUtils__/helm';
import { CHECKOUT_LABELS, workload } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { AUDIT_TABLE } from '../../core/auditStore/auditEntries';

const MARKERS = [
  'default-marker-1',
  'copy-marker-2',
  'generated-marker-3',
  'supplied-marker-4',
  'rotated-marker-5',
];

describeWith(['cluster'], "A Helm release's secrets, diffs and records", () => {
  const sandbox = useSandboxPortal();
  const call = (path: string, as = 'writer', portal = sandbox.portal) =>
    portal.call(as, `clusters/test/helm/releases/${path}`);
  const leaks = (text: string) =>
    MARKERS.filter(m => text.includes(m) || text.includes(btoa(m)));

  beforeAll(async () => {
    const helm = helmOn(sandbox.cluster);
    const chart = await writeChart(sandbox.cluster, 'shop-app', SHOP_CHART);
    const web = `web ${chart} --namespace=shop --set=service=checkout`;
    await helm(`install ${web}`);
    await helm(
      `upgrade ${web},database.password=supplied-marker-4,replicas=2,greeting=`,
    );
    // The server's error quotes the value, and Helm keeps that as the description.
    await helm(
      `upgrade ${web},database.password=supplied-marker-4,pullPolicy=supplied-marker-4`,
    ).catch(() => {});
    await helm(
      `install web ${chart} --namespace=elsewhere --create-namespace --set=service=checkout,image=shop/idle:2`,
    );
  });

  it('shows no secret on any route until it is revealed', async () => {
    await sandbox.cluster.admin.kubectl([
      'patch',
      'secret/web',
      '-n',
      'shop',
      '-p',
      '{"stringData":{"password":"rotated-marker-5"}}',
    ]);
    const paths = [
      '?revision=1',
      '?revision=2',
      '',
      '/history',
      '/objects?revision=1',
      '/objects',
      '/diff?from=1&to=2',
      '/diff',
    ];
    for (const path of paths) {
      const reply = await call(`shop/web${path}`);
      expect([path, reply.status, leaks(reply.text)]).toEqual([path, 200, []]);
    }
    const { json } = await call('shop/web?revision=2');
    expect(json).toMatchObject({
      revealed: false,
      values: { replicas: 2, database: { password: '<hidden>' } },
      mergedValues: { image: 'shop/idle:1' },
      notes: 'Sign in with <hidden>\n',
    });
    expect(json.hooks[0].manifest).toContain(
      'script: migrate --with <hidden> <hidden>',
    );
    expect(json.manifest).toContain('last-applied-configuration: <hidden>');
    expect(json.manifest).toContain('# A comment that Helm keeps.');

    const revealed = await call('shop/web?revision=2&reveal=true');
    expect(leaks(revealed.text)).toEqual(MARKERS.slice(1, 4));
    expect(revealed.headers['cache-control']).toBe('no-store');
  });

  it('masks what a failed upgrade quoted in its description', async () => {
    expect(
      (await call('shop/web?revision=3&reveal=true')).json.description,
    ).toContain('supplied-marker-4');
    expect((await call('shop/web/history')).json.items[0].description).toMatch(
      /^Upgrade "web" failed.*<hidden>/s,
    );
  });

  it('compares two revisions object by object, and marks the secrets that changed', async () => {
    const { json } = await call('shop/web/diff?from=1&to=2');
    const changes = diff =>
      diff
        .split('\n')
        .slice(2)
        .filter(line => /^[-+]/.test(line));
    expect(json.objects.map(o => [o.kind, o.name, o.change, o.isHook])).toEqual(
      [
        ['Secret', 'web', 'changed', false],
        ['ConfigMap', 'web', 'removed', false],
        ['Deployment', 'web', 'changed', false],
        ['ConfigMap', 'web-hook', 'changed', true],
      ],
    );
    expect(changes(json.objects[0].diff)).toEqual([
      '-  password: <hidden>',
      '+  password: <hidden, changed>',
    ]);
    expect(changes(json.objects[2].diff)).toEqual([
      '-  replicas: 1',
      '+  replicas: 2',
    ]);
    expect(changes(json.values)).toEqual([
      '+database:',
      '+  password: <hidden, changed>',
      '+greeting: ""',
      '+replicas: 2',
    ]);
    expect(changes(json.notes)).toEqual([
      '-Sign in with <hidden>',
      '+Sign in with <hidden, changed>',
    ]);

    const revealed = (await call('shop/web/diff?to=2&reveal=true')).json;
    expect(revealed.from.revision).toBe(1);
    expect(changes(revealed.mergedValues)).toContain(
      '-  password: default-marker-1',
    );
    const same = (await call('shop/web/diff?from=2&to=2')).json;
    expect([same.values, same.notes, same.objects.filter(o => o.diff)]).toEqual(
      [undefined, undefined, []],
    );
  });

  it('compares a release between clusters, with a record on each', async () => {
    const portal = await sandbox.startPortal({
      entities: [clusterEntity('other', sandbox.cluster)],
    });
    const reply = await call(
      'shop/web/diff?from=1&toCluster=other&toStorageNamespace=elsewhere&reveal=true',
      'writer',
      portal,
    );
    expect(reply.json).toMatchObject({
      from: { cluster: 'test' },
      to: { cluster: 'other', namespace: 'elsewhere' },
    });
    expect(reply.json.objects.filter(o => o.diff).map(o => o.diff)).toEqual([
      expect.stringContaining('+        image: shop/idle:2'),
    ]);
    expect(
      (await portal.records()).map(r => [r.verb, r.cluster, r.namespace]),
    ).toEqual([
      ['reveal', 'other', 'elsewhere'],
      ['reveal', 'test', 'shop'],
    ]);
  });

  it('records one reveal for a reveal, one view for a masked read, and nothing for a list', async () => {
    const portal = await sandbox.startPortal({
      entities: [service('other', { 'backstage.io/kubernetes-id': 'other' })],
    });
    await portal.call('writer', 'entities/component/default/checkout/helm');
    for (const path of ['', 'shop/web/history', 'shop/web?revision=2']) {
      await call(path, 'writer', portal);
    }
    const reply = await call(
      'shop/web/diff?from=1&to=2&reveal=true&entityRef=other',
      'writer',
      portal,
    );
    const about = {
      actor: 'user:default/writer',
      kind: 'HelmRelease',
      namespace: 'shop',
      name: 'web',
      outcome: 'success',
    };
    const records = [
      {
        ...about,
        verb: 'reveal',
        revisions: [1, 2],
        requestId: reply.headers['audit-id'],
      },
      { ...about, verb: 'view', revisions: [2] },
    ];
    expect(await portal.records()).toMatchObject(records);
    expect(await portal.records('entityRef=checkout')).toMatchObject(records);
    expect(await portal.records('entityRef=other')).toEqual([]);
    expect((await sandbox.apiEventOf(reply)).impersonatedUser?.username).toBe(
      'user:default/writer',
    );
    expect(
      leaks(JSON.stringify([await portal.knex(AUDIT_TABLE), portal.logLines])),
    ).toEqual([]);
  });

  it("finds the reveal of a release that is stored elsewhere in the service's history", async () => {
    const manifest = JSON.stringify(
      workload('Deployment', 'fluxed', CHECKOUT_LABELS),
    );
    await create(
      sandbox.cluster,
      recordSecret(
        'fluxed',
        encodeRelease(releaseJson('fluxed', { manifest })),
        { namespace: 'elsewhere' },
      ),
    );
    await call('elsewhere/fluxed?reveal=true');
    expect(
      await sandbox.portal.records('entityRef=checkout&name=fluxed'),
    ).toMatchObject([{ verb: 'reveal', namespace: 'elsewhere' }]);
  });

  it.each([
    ['reader', 'Forbidden: may not list secrets in shop'],
    ['outsider', 'No tier'],
  ])('records the reveal that %s is denied', async (as, reason) => {
    expect(
      (await call('shop/web?reveal=true&entityRef=checkout', as)).status,
    ).toBe(403);
    expect(
      await sandbox.portal.records(`actor=${as}&entityRef=checkout`),
    ).toMatchObject([{ verb: 'reveal', outcome: 'denied', reason }]);
  });

  it('reads nothing if the record cannot be stored', async () => {
    const portal = await sandbox.startPortal();
    await portal.knex.schema.dropTable(AUDIT_TABLE);
    const reply = await call('shop/web?reveal=true', 'maintainer', portal);
    expect([reply.status, leaks(reply.text)]).toEqual([503, []]);
    await sandbox.apiEventOf(await call('shop/web'));
    const events = await sandbox.cluster.auditLog();
    expect(
      events.filter(
        e => e.impersonatedUser?.username === 'user:default/maintainer',
      ),
    ).toEqual([]);
  });
});
