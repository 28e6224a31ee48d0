import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { waitFor } from '../../waitFor';
import { describeWith } from '../describeWith';
import { ClusterPool } from './ClusterPool';
import { leaseTestCluster } from './leaseTestCluster';

describeWith(['cluster'], 'ClusterPool', () => {
  let pool;
  beforeAll(async () => (pool = await ClusterPool.start()));
  afterAll(() => pool.stop());

  it('gives the next suite the same control plane, with nothing left of the last', async () => {
    const first = await leaseTestCluster(pool.socket);
    const { admin, dir, server } = first.cluster;
    const kubectl = line => admin.kubectl(line.split(' '));
    const contents = () =>
      kubectl(
        'get namespaces,deployments,pods,configmaps,clusterrolebindings,validatingadmissionpolicybindings -A -o custom-columns=N:.metadata.name,U:.metadata.uid,L:.metadata.labels',
      );
    const [before, token] = [
      await contents(),
      await readFile(first.tokenFile, 'utf8'),
    ];

    await kubectl('create namespace left');
    await kubectl('create deployment web -n shop --image=web --replicas=3');
    await kubectl('rollout status deployment/web -n shop');
    await admin.apply({
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: {
        name: 'held',
        namespace: 'left',
        finalizers: ['example.com/never'],
      },
    });
    await kubectl('label namespace shop changed=yes');
    await kubectl('delete validatingadmissionpolicybinding periscope-triage');
    await writeFile(first.tokenFile, 'spoiled');
    await writeFile(join(dir, 'scratch'), '');
    await first.stop();

    const second = await leaseTestCluster(pool.socket);
    expect(second.cluster.server).toBe(server);
    expect(await second.cluster.auditLog()).toEqual([]);
    expect(await contents()).toBe(before);
    expect(await readFile(second.tokenFile, 'utf8')).toBe(token);
    expect(existsSync(join(dir, 'scratch'))).toBe(false);
    await waitFor(
      'the log to go on',
      async () => (await second.cluster.auditLog()).length,
    );
    await kubectl('create deployment web -n shop --image=web');
    await kubectl('rollout status deployment/web -n shop');
    await second.stop();
  });
});
