import { describeWith, waitFor } from '@periscope/sandbox';
import { gzipSync } from 'node:zlib';
import { service } from '../../__testUtils__/entities';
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
import { Workers } from '../../core/workers/Workers';

describeWith(['cluster'], 'Finding Helm releases', () => {
  const sandbox = useSandboxPortal();
  const kubectl = (line: string) =>
    sandbox.cluster.admin.kubectl(line.split(' '));
  const call = (path: string, as = 'writer') =>
    sandbox.portal.call(as, `clusters/test/helm/releases${path}`);
  const list = async (query: string, as?: string) =>
    (await call(`?${query}`, as)).json;
  const ofService = async (as: string, name = 'checkout') =>
    (await sandbox.portal.call(as, `entities/component/default/${name}/helm`))
      .json.clusters[0];
  const names = ({ items }) => items.map(({ name }) => name);
  const stored = (
    name: string,
    namespace: string,
    version = 1,
    status = 'deployed',
  ) =>
    recordSecret(
      name,
      encodeRelease(
        releaseJson(name, { namespace, version, info: { status } }),
      ),
      { namespace, version, status },
    );

  beforeAll(async () => {
    const { cluster } = sandbox;
    const chart = await writeChart(cluster, 'shop-app', SHOP_CHART);
    for (const namespace of ['flux-system', 'odd', 'many', 'argo']) {
      await kubectl(`create namespace ${namespace}`);
    }
    await helmOn(cluster)(
      `install web ${chart} --namespace=shop --set=service=checkout`,
    );
    await helmOn(cluster)(`install neighbour ${chart} --namespace=shop`);
    await helmOn(
      cluster,
      'configmap',
    )(`install in-map ${chart} --namespace=shop`);

    // As Flux does it: Helm's own record, kept in another namespace.
    await helmOn(cluster)(`install fluxed ${chart} --namespace=shop`);
    const name = 'secret/sh.helm.release.v1.fluxed.v1 --namespace=shop';
    const record = JSON.parse(await kubectl(`get ${name} --output=json`));
    await kubectl(`delete ${name}`);
    const { labels } = record.metadata;
    await create(cluster, {
      ...record,
      metadata: {
        name: record.metadata.name,
        namespace: 'flux-system',
        labels,
      },
    });
    sandbox.portal.entities.push(
      service('anywhere', { 'backstage.io/kubernetes-id': 'checkout' }),
      service('rendered', {
        'backstage.io/kubernetes-id': 'rendered',
        'backstage.io/kubernetes-namespace': 'argo',
      }),
    );
  });

  it.each(['checkout', 'anywhere'])(
    "gives the releases that own %s's workloads, then the others in its namespaces",
    async name => {
      const cluster = await ofService('writer', name);
      expect(cluster).toMatchObject({
        status: 'ok',
        namespaces: ['shop'],
        labelled: [],
        denied: [],
        unchecked: 0,
      });
      expect(
        cluster.items.map(r => [
          r.name,
          r.ownsWorkloads,
          r.driver,
          r.storageNamespace,
        ]),
      ).toEqual([
        ['web', true, 'secret', 'shop'],
        ['fluxed', false, 'secret', 'flux-system'],
        ['in-map', false, 'configmap', 'shop'],
        ['neighbour', false, 'secret', 'shop'],
      ]);
    },
  );

  it('finds a release that is stored in flux-system by either namespace, and opens it', async () => {
    const both = {
      name: 'fluxed',
      namespace: 'shop',
      storageNamespace: 'flux-system',
    };
    expect((await list('namespace=shop')).items).toContainEqual(
      expect.objectContaining(both),
    );
    expect((await list('namespace=flux-system')).items).toMatchObject([both]);
    const { json } = await call('/flux-system/fluxed/objects');
    expect(json).toMatchObject(both);
    expect(json.items.map(o => [o.namespace, o.state])).toEqual(
      Array(3).fill(['shop', 'in-sync']),
    );
  });

  it.each(['reader', 'triager'])(
    'shows %s the ConfigMap releases and the labels, and explains the rest',
    async as => {
      const cluster = await ofService(as);
      expect([cluster.status, names(cluster)]).toEqual(['ok', ['in-map']]);
      expect(cluster.labelled).toMatchObject([
        {
          name: 'web',
          namespace: 'shop',
          chart: 'shop-app',
          chartVersion: '1.2.3+b7',
          appVersion: '4.5',
          reason: 'denied',
        },
      ]);
      const why =
        /may not list Secrets in shop.*would expose every Secret in shop: RBAC has no label selectors/;
      expect(cluster.denied).toEqual([
        {
          driver: 'secret',
          namespace: 'shop',
          message: expect.stringMatching(why),
        },
      ]);
      expect((await list('', as)).denied[0].message).toContain(
        'every Secret across the cluster',
      );

      expect((await call('/shop/in-map', as)).json.revision).toBe(1);
      const denied = await call('/shop/web', as);
      expect([denied.status, denied.json.error.message]).toEqual([
        403,
        expect.stringMatching(why),
      ]);
    },
  );

  it("uses the service's namespaces for a user who may list Secrets only there, for as long as they may", async () => {
    await kubectl(
      'create role secrets --verb=list --resource=secrets --namespace=shop',
    );
    await kubectl(
      'create rolebinding secrets --role=secrets --user=user:default/reader --namespace=shop',
    );
    const cluster = await waitFor('the permission', async () => {
      const now = await ofService('reader', 'anywhere');
      return now.denied.length === 0 && now;
    });
    expect(names(cluster)).toEqual(['web', 'in-map', 'neighbour']);
    expect((await call('/shop/web', 'reader')).status).toBe(200);

    await kubectl('delete rolebinding secrets --namespace=shop');
    await waitFor(
      'the permission to end',
      async () => (await ofService('reader')).items.length === 1,
    );
  });

  it('tells labels without a release from a release that may not be read', async () => {
    const labels = {
      'backstage.io/kubernetes-id': 'rendered',
      'app.kubernetes.io/managed-by': 'Helm',
      'app.kubernetes.io/instance': 'by-argo',
      'helm.sh/chart': 'my-chart-2-0.1.0-rc.1',
    };
    await sandbox.cluster.admin.apply(
      workload('Deployment', 'rendered', labels, 'argo'),
    );
    const cluster = await ofService('writer', 'rendered');
    expect(cluster).toMatchObject({ items: [], denied: [] });
    expect(cluster.labelled).toMatchObject([
      {
        name: 'by-argo',
        chart: 'my-chart-2',
        chartVersion: '0.1.0-rc.1',
        reason: 'no-record',
        message: expect.stringContaining('Argo CD'),
      },
    ]);
    expect((await ofService('reader', 'rendered')).labelled[0].reason).toBe(
      'denied',
    );

    await sandbox.cluster.admin.apply(
      workload('Deployment', 'by-hand', CHECKOUT_LABELS),
    );
    expect((await ofService('writer')).labelled).toEqual([]);
  });

  it('takes the latest revision as the current one, whatever its status', async () => {
    await create(
      sandbox.cluster,
      stored('stuck', 'odd'),
      stored('stuck', 'odd', 2, 'pending-upgrade'),
      stored('ten', 'odd', 9),
      stored('ten', 'odd', 10, 'superseded'),
    );
    const { items } = await list('namespace=odd');
    expect(items.map(r => [r.name, r.revision, r.status])).toEqual([
      ['stuck', 2, 'pending-upgrade'],
      ['ten', 10, 'superseded'],
    ]);
    const helms = JSON.parse(
      await helmOn(sandbox.cluster)('list --namespace=odd --output=json'),
    );
    expect(helms.map(r => [r.name, Number(r.revision), r.status])).toEqual(
      items.map(r => [r.name, r.revision, r.status]),
    );
  });

  it('names each bad record, and lists the rest', async () => {
    const bomb = gzipSync(Buffer.alloc(65 * 1024 * 1024, ' ')).toString(
      'base64',
    );
    const at = { namespace: 'odd' };
    const unlabelled = stored('unlabelled', 'odd', 7);
    unlabelled.metadata.labels = { owner: 'helm' };
    await create(
      sandbox.cluster,
      recordSecret('bomb', bomb, at),
      recordSecret('cut', encodeRelease(releaseJson('cut')).slice(0, 40), at),
      stored('later', 'odd'),
      recordSecret('later', 'secret-marker!', { ...at, version: 2 }),
      unlabelled,
    );
    const page = await list('namespace=odd');
    expect(names(page)).toEqual(['stuck', 'ten', 'unlabelled']);
    expect(page.problems.map(({ message }) => message)).toEqual([
      'The Secret odd/sh.helm.release.v1.bomb.v1 cannot be read as a Helm release: it unzips to more than 64 MiB.',
      'The Secret odd/sh.helm.release.v1.cut.v1 cannot be read as a Helm release: its gzip data is damaged or cut short.',
      'The Secret odd/sh.helm.release.v1.later.v2 cannot be read as a Helm release: its data is not base64.',
    ]);
    const opened = await call('/odd/bomb');
    expect([opened.status, opened.json.error.message]).toEqual([
      422,
      page.problems[0].message,
    ]);
    expect((await call('/odd/later/history')).json).toMatchObject({
      items: [{ revision: 1 }],
      problems: [{ revision: 2 }],
    });
    expect((await call('/odd/later?revision=1')).status).toBe(200);
    expect((await call('/odd/unlabelled')).json.revision).toBe(7);
  });

  describe('with 200 releases of 10 revisions', () => {
    const all = Array.from(
      { length: 200 },
      (_, i) => `release-with-a-long-name-${String(i).padStart(3, '0')}`,
    );
    beforeAll(() =>
      create(
        sandbox.cluster,
        ...all.flatMap(name =>
          Array.from({ length: 10 }, (_, i) =>
            stored(name, 'many', i + 1, i === 9 ? 'deployed' : 'superseded'),
          ),
        ),
      ),
    );

    it('lists metadata, and decodes only the current revisions, once for each user', async () => {
      const portal = await sandbox.startPortal();
      // Each record is decoded by one task of a worker thread.
      const decode = jest.spyOn(Workers.prototype, 'run');
      const decodedFor = async (as: string) => {
        decode.mockClear();
        const reply = await portal.call(as, 'clusters/test/helm/releases');
        const { items, problems } = reply.json;
        expect(
          items.filter(r => r.namespace === 'many').map(r => r.revision),
        ).toEqual(Array(200).fill(10));
        return {
          reply,
          share: decode.mock.calls.length / (items.length + problems.length),
        };
      };
      const first = await decodedFor('writer');
      expect([
        first.share,
        (await decodedFor('writer')).share,
        (await decodedFor('admin')).share,
      ]).toEqual([1, 0, 1]);

      await sandbox.apiEventOf(first.reply);
      const calls = (await sandbox.cluster.auditLog()).filter(
        e => e.auditID === first.reply.headers['audit-id'],
      );
      expect(calls.length).toBeLessThan(20);
      expect(new Set(calls.map(e => e.impersonatedUser?.username))).toEqual(
        new Set(['user:default/writer']),
      );
    });

    it.each(['', 'namespace=many'])(
      'pages through them all with "%s"',
      async filter => {
        const seen = [];
        let cursor = '';
        do {
          const page = await list(`${filter}&limit=64&cursor=${cursor}`);
          expect(page.items.length + page.problems.length).toBeLessThanOrEqual(
            64,
          );
          seen.push(...names(page));
          cursor = page.nextCursor;
        } while (cursor);
        expect(seen).toEqual(names(await list(filter)));
        expect(seen.filter(name => name.startsWith('release-'))).toEqual(all);
      },
    );
  });

  it.each([
    ['?namespace=Shop', 400, "query.namespace: expected a namespace's name"],
    ['?limit=0', 400, 'query.limit'],
    ['?cursor=%20!', 400, 'nextCursor'],
    ['/shop/web?revision=x', 400, 'expected a revision'],
    ['/shop/web?reveal=1', 400, 'query.reveal'],
    ['/shop/web?revael=true', 400, 'unknown key revael'],
    ['/shop/a,owner!=x', 400, "path.name: expected a release's name"],
    ['/shop/web?revision=9', 404, 'has no revision 9'],
    [
      '/shop/absent',
      404,
      'no Helm release "absent" stored in the namespace shop',
    ],
    ['/shop/web?driver=configmap', 404, 'no Helm release "web"'],
    [
      '/shop/web/diff?toCluster=absent',
      404,
      'No cluster is registered as "absent"',
    ],
  ])('rejects %s', async (path, status, why) => {
    const reply = await call(path);
    expect([reply.status, reply.json.error.message]).toEqual([
      status,
      expect.stringContaining(why),
    ]);
  });

  it('denies a user with no tier', async () => {
    for (const path of ['', '/shop/web', '/shop/web/history']) {
      expect((await call(path, 'outsider')).status).toBe(403);
    }
  });
});
