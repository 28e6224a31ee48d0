import { describeWith, waitFor } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { user } from '../../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../../__testUtils__/LiveClient';
import {
  CHECKOUT_LABELS,
  pod,
  workload,
} from '../../../__testUtils__/manifests';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const MIB = 2 ** 20;
const WEB = {
  cpu: 30,
  memory: 48 * MIB,
  cpuRequest: 50,
  memoryRequest: 64 * MIB,
};
const SIDECAR = { cpu: 2, memory: 8 * MIB, cpuRequest: 1500 };
const UNDISTURBED = {
  drawer: 200,
  tab: 'ok',
  failedKinds: [],
  usage: undefined,
};

describeWith(['cluster'], 'CPU and memory', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const kubectl = (line: string) =>
    env.cluster.admin.kubectl([...line.split(' '), '--namespace=shop']);
  const clients: LiveClient[] = [];
  const open = async (as: string, more = {}) => {
    const client = await LiveClient.open(env.portal, tokenOf(as));
    clients.push(client);
    client.send({ type: 'workloads', id: 1, entityRef: 'checkout', ...more });
    await client.until('the pods', ({ items }) => items.length > 0);
    return client;
  };
  const drawer = (as: string, kind: string, name: string) =>
    env.portal.call(
      as,
      `clusters/test/object?kind=${kind}&namespace=shop&name=${name}`,
    );
  const metricsCallsOf = async (name: string) =>
    (await env.cluster.auditLog()).filter(
      e =>
        e.requestURI.startsWith('/apis/metrics.k8s.io/') &&
        e.impersonatedUser?.username === `user:default/${name}`,
    );
  /** What a user has, once the metrics API has answered them with this code. */
  const screensAfter = async (as: string, code: number) => {
    const client = await open(as);
    await waitFor('the question', async () =>
      (await metricsCallsOf(as)).some(e => e.responseStatus?.code === code),
    );
    const { status, json } = await drawer(as, 'Pod', 'single');
    const { status: tab, failedKinds } = client.clusters.get('test');
    return {
      drawer: status,
      tab,
      failedKinds,
      usage: json.usage ?? client.usage,
    };
  };

  beforeAll(async () => {
    const web = {
      name: 'web',
      image: 'web',
      resources: { requests: { cpu: '50m', memory: '64Mi' } },
    };
    const sidecar = {
      name: 'proxy',
      image: 'idle',
      restartPolicy: 'Always',
      resources: { requests: { cpu: '1.5' } },
    };
    // Its pods lack the service's label.
    const set = workload('StatefulSet', 'set', {});
    set.metadata.labels = CHECKOUT_LABELS;
    set.spec.replicas = 2;
    set.spec.template.spec.containers = [web];
    await env.cluster.admin.apply(
      set,
      pod(
        'single',
        { initContainers: [sidecar], containers: [web] },
        CHECKOUT_LABELS,
      ),
      pod('stranger', { containers: [web] }),
    );
  });
  afterEach(() =>
    clients.splice(0).forEach(client => client.socket.terminate()),
  );

  it('says nothing of them on a cluster without the API', async () => {
    expect(await screensAfter('admin', 404)).toEqual(UNDISTURBED);
  });

  describe('with metrics-server', () => {
    beforeAll(async () => {
      await env.cluster.startMetricsServer();
      await waitFor(
        'the figures',
        async () =>
          (await kubectl('top pods --no-headers')).trim().split('\n').length ===
          4,
      );
    });

    it("sends each of the service's pods with what kubectl top prints, asking as the user", async () => {
      const client = await open('reader');
      const usage = await waitFor('the usage', () => client.usage);
      expect(usage).toEqual({
        'shop/set-0': WEB,
        'shop/set-1': WEB,
        'shop/single': { cpu: 32, memory: 56 * MIB, cpuRequest: 1550 },
      });
      const top = (await kubectl('top pods --no-headers')).replace(/ +/g, ' ');
      for (const [key, { cpu, memory }] of Object.entries(usage)) {
        expect(top).toContain(`${key.split('/')[1]} ${cpu}m ${memory / MIB}Mi`);
      }
      expect(
        (await metricsCallsOf('reader')).map(e => e.impersonatedUser?.groups),
      ).toEqual(Array(2).fill(expect.arrayContaining(['periscope-tier:read'])));
    });

    it.each(['reader', 'triager', 'writer', 'maintainer', 'admin'])(
      "gives %s the drawer's figures by container",
      async as => {
        expect((await drawer(as, 'Pod', 'single')).json.usage).toEqual({
          pods: 1,
          containers: [
            { name: 'proxy', ...SIDECAR },
            { name: 'web', ...WEB },
          ],
        });
        expect((await drawer(as, 'StatefulSet', 'set')).json.usage).toEqual({
          pods: 2,
          containers: [
            {
              name: 'web',
              cpu: 60,
              memory: 96 * MIB,
              cpuRequest: 100,
              memoryRequest: 128 * MIB,
            },
          ],
        });
      },
    );

    it('asks for none, nor for kinds without health, on behalf of the health card', async () => {
      env.portal.entities.push(user('glancer', 'viewers'));
      const client = await open('glancer', { healthOnly: true });
      await sleep(1000);
      const listed = (await env.cluster.auditLog())
        .filter(e => e.impersonatedUser?.username === 'user:default/glancer')
        .map(e => e.objectRef?.resource);
      expect(listed).toContain('pods');
      expect(listed).not.toContain('configmaps');
      expect([await metricsCallsOf('glancer'), client.usage]).toEqual([
        [],
        undefined,
      ]);
    });

    it('says nothing of them when metrics-server is down', async () => {
      await env.cluster.stopMetricsServer();
      expect(await screensAfter('writer', 503)).toEqual(UNDISTURBED);
    });

    it('says nothing of them to a user who may not read them', async () => {
      await kubectl('delete clusterrole/system:aggregated-metrics-reader');
      await waitFor('the denial', () =>
        kubectl(
          'get --raw /apis/metrics.k8s.io/v1beta1/pods --as=someone --as-group=periscope-tier:read',
        ).then(
          () => false,
          error => /forbidden/i.test(error.message),
        ),
      );
      expect(await screensAfter('reader', 403)).toEqual(UNDISTURBED);
    });
  });
});
