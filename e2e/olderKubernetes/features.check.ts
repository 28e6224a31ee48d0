import { expect, test } from '@playwright/test';
import { periscope, throughPortal } from '../periscopeCommand';
import { demo } from '../sharedDemo';

const SERVICE = 'periscope/entities/component/default/checkout';
const admin = demo.admin('stock');

test('the lane runs Kubernetes 1.30 and Helm 3', async () => {
  expect(await admin.kubectl(['version'])).toMatch(/Server Version: v1\.30\./);
  expect(await admin.helm(['version', '--short'])).toMatch(/^v3\./);
});

test('Workloads lists the service on each cluster', async () => {
  await expect(async () => {
    const { json } = await demo.call('reader', `${SERVICE}/workloads`);
    expect(json.clusters).toHaveLength(3);
    for (const cluster of json.clusters) {
      expect(cluster).toMatchObject({ status: 'ok', failedKinds: [] });
      expect(cluster.items).toContainEqual(
        expect.objectContaining({ kind: 'Pod', status: 'Running' }),
      );
    }
  }).toPass({ timeout: 60_000 });
});

test('the triage tier restarts a workload, and changes nothing else', async () => {
  const { status } = await demo.call(
    'triager',
    'periscope/clusters/stock/actions/restart',
    {
      apiGroup: 'apps',
      kind: 'Deployment',
      namespace: 'shop',
      name: 'checkout',
    },
  );
  expect(status).toBe(200);
  expect(
    await periscope(
      'triager',
      throughPortal('stock', 'kubectl label deployment/checkout a=b'),
    ),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('change nothing else'),
  });
});

test('a file is applied, and logs are read', async () => {
  const { json } = await demo.call(
    'writer',
    'periscope/clusters/stock/apply?namespace=shop',
    {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'applied' },
      data: { key: 'value' },
    },
  );
  expect(json.documents).toMatchObject([{ state: 'applied' }]);
  expect(
    await admin.kubectl([
      'get',
      'cm/applied',
      '-n=shop',
      '-o=jsonpath={.data.key}',
    ]),
  ).toBe('value');
  expect(
    await periscope(
      'reader',
      'logs checkout --cluster stock --grep QUEUE_URL'.split(' '),
    ),
  ).toMatchObject({
    stdout: expect.stringContaining('the setting QUEUE_URL is missing'),
  });
});

test('Helm 3 rolls back through the portal, and the Helm tab reads no Secret outside the service’s namespace', async () => {
  expect(
    await periscope(
      'writer',
      throughPortal('stock', 'helm rollback checkout 2'),
    ),
  ).toMatchObject({ code: 0 });
  await admin.apply(
    ...Array.from({ length: 200 }, (_, i) => ({
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { name: `other-${i}`, namespace: 'default' },
    })),
  );
  const fetchedFromEtcd = async () => {
    const metrics = await admin.kubectl(['get', '--raw=/metrics']);
    const [, count] = metrics.match(
      /^apiserver_storage_list_fetched_objects_total\{resource="secrets"\} (\S+)/m,
    )!;
    return Number(count);
  };
  const before = await fetchedFromEtcd();
  const { json } = await demo.call('writer', `${SERVICE}/helm`);
  expect(json.clusters.find(({ name }) => name === 'stock')).toMatchObject({
    status: 'ok',
    items: [{ name: 'checkout', revision: 4, status: 'deployed' }],
  });
  expect((await fetchedFromEtcd()) - before).toBeLessThan(50);
});
