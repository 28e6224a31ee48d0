import { describeWith, waitFor } from '@periscope/sandbox';
import { service } from '../../../__testUtils__/entities';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
  workload,
} from '../../../__testUtils__/manifests';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

describeWith(['cluster'], 'what a service shows', () => {
  const env = useSandboxPortal();
  const kubectl = (line: string) => env.cluster.admin.kubectl(line.split(' '));
  const problemOf = async (kind: string, name: string) =>
    (
      await env.portal.call(
        'reader',
        `clusters/test/problem?kind=${kind}&namespace=shop&name=${name}`,
      )
    ).json;
  const itemsOf = async (name: string, portal = env.portal) =>
    (
      await portal.call(
        'writer',
        `entities/component/default/${name}/workloads`,
      )
    ).json.clusters[0];

  beforeAll(async () => {
    const stuck = workload('Deployment', 'stuck');
    Object.assign(stuck.spec, {
      progressDeadlineSeconds: 1,
    }).template.spec.containers = containers('missing');
    await waitFor('the pods', async () => {
      await env.cluster.admin.apply(
        stuck,
        ...['crashloop', 'oom', 'missing', 'idle'].map(name =>
          pod(name, { containers: containers(name) }, CHECKOUT_LABELS),
        ),
        pod(
          'init',
          {
            initContainers: containers('crashloop'),
            containers: containers('idle'),
          },
          CHECKOUT_LABELS,
        ),
        pod(
          'nowhere',
          { containers: containers('idle'), nodeSelector: { disk: 'none' } },
          CHECKOUT_LABELS,
        ),
      );
      return true;
    });
  });

  it.each([
    [
      'Pod',
      'crashloop',
      /crashloop keeps crashing, with exit code 1/,
      /Back-off restarting/,
      true,
    ],
    [
      'Pod',
      'init',
      /crashloop keeps crashing, with exit code 1/,
      /Back-off restarting/,
      true,
    ],
    ['Pod', 'oom', /more memory than its limit/, /Back-off restarting/, true],
    [
      'Pod',
      'missing',
      /image missing .* cannot be pulled/,
      /Failed to pull image "missing"/,
      false,
    ],
    [
      'Pod',
      'nowhere',
      /No node can take it/,
      /didn't match Pod's node affinity/,
      false,
    ],
    [
      'Deployment',
      'stuck',
      /image missing .* cannot be pulled/,
      /Failed to pull image "missing"/,
      false,
    ],
  ])(
    'says in words what is wrong with the %s %s',
    async (kind, name, summary, event, hasLog) => {
      const problem = await waitFor('the problem', async () => {
        const now = await problemOf(kind, name);
        expect(now?.summary).toMatch(summary);
        expect(now.event?.message ?? '').toMatch(event);
        return now;
      });
      expect(Boolean(problem.log?.text)).toBe(hasLog);
      expect(
        (await env.portal.records(`entityRef=checkout&verb=logs&name=${name}`))
          .length > 0,
      ).toBe(hasLog);
    },
  );

  it('finds nothing wrong with a healthy pod, and marks the stuck rollout in the list', async () => {
    expect(await problemOf('Pod', 'idle')).toBeNull();
    expect((await itemsOf('checkout')).items[0]).toMatchObject({
      name: 'stuck',
      isStuck: true,
      health: 'failing',
    });
  });

  it('lists every kind, in several namespaces, with custom resources and the children that lack the label', async () => {
    const labels = { 'backstage.io/kubernetes-id': 'wide' };
    const object = (apiVersion, kind, spec, namespace = 'annex') => ({
      apiVersion,
      kind,
      metadata: { name: 'wide', namespace, labels },
      spec,
    });
    const version = {
      name: 'v1',
      served: true,
      storage: true,
      schema: {
        openAPIV3Schema: {
          type: 'object',
          'x-kubernetes-preserve-unknown-fields': true,
        },
      },
    };
    const columns = [
      { name: 'Ready', type: 'string', jsonPath: '.spec.ready' },
      { name: 'Size', type: 'integer', jsonPath: '.spec.size' },
    ];
    await kubectl('create namespace annex');
    await env.cluster.admin.apply({
      apiVersion: 'apiextensions.k8s.io/v1',
      kind: 'CustomResourceDefinition',
      metadata: { name: 'queues.example.com' },
      spec: {
        group: 'example.com',
        scope: 'Namespaced',
        names: { kind: 'Queue', plural: 'queues' },
        versions: [{ ...version, additionalPrinterColumns: columns }],
      },
    });
    await kubectl('wait crd/queues.example.com --for=condition=Established');
    await kubectl(
      'create clusterrole queues --verb=list --resource=queues.example.com',
    );
    await kubectl(
      'create clusterrolebinding queues --clusterrole=queues --group=periscope-tier:write',
    );
    const template = {
      spec: { restartPolicy: 'Never', containers: containers('idle') },
    };
    await env.cluster.admin.apply(
      configMap('wide', labels),
      object('v1', 'Secret'),
      object('v1', 'Service', { ports: [{ port: 80 }] }),
      object('v1', 'PersistentVolumeClaim', {
        accessModes: ['ReadWriteOnce'],
        resources: { requests: { storage: '1Gi' } },
      }),
      object('networking.k8s.io/v1', 'Ingress', {
        defaultBackend: { service: { name: 'wide', port: { number: 80 } } },
      }),
      object('autoscaling/v2', 'HorizontalPodAutoscaler', {
        maxReplicas: 3,
        scaleTargetRef: {
          apiVersion: 'apps/v1',
          kind: 'Deployment',
          name: 'none',
        },
      }),
      object('batch/v1', 'CronJob', {
        schedule: '@yearly',
        jobTemplate: { spec: { template } },
      }),
      object('example.com/v1', 'Queue', { ready: 'False', size: 7 }),
      object('v1', 'Secret', undefined, 'default'),
    );
    await kubectl('create job run --from=cronjob/wide --namespace=annex');
    await kubectl('create job unrelated --image=idle --namespace=annex');

    const portal = await env.startPortal({
      customResources: [
        { apiGroup: 'example.com', kind: 'Queue' },
        { apiGroup: 'example.com', kind: 'Absent' },
      ],
      entities: [
        service('wide', {
          ...labels,
          'periscope.io/namespaces': 'shop, annex',
        }),
      ],
    });
    const { items, ...cluster } = await waitFor('the pod', async () => {
      const now = await itemsOf('wide', portal);
      return (
        now.items.some(
          ({ status, kind }) => kind === 'Pod' && status === 'Running',
        ) && now
      );
    });
    expect(cluster).toMatchObject({
      status: 'ok',
      deniedKinds: [],
      failedKinds: [],
    });
    expect(
      items.map(i =>
        [i.kind, i.namespace, i.status, i.owner?.kind]
          .filter(Boolean)
          .join(' '),
      ),
    ).toEqual([
      'CronJob annex Scheduled',
      'Service annex ClusterIP',
      'Ingress annex No address',
      'HorizontalPodAutoscaler annex 0 of 1 to 3',
      'PersistentVolumeClaim annex Pending',
      'ConfigMap shop 1 key',
      'Secret annex 0 keys',
      'Queue annex Not ready',
      'Job annex Running CronJob',
      'Pod annex Running Job',
    ]);
    expect(items.find(({ kind }) => kind === 'Queue').columns).toMatchObject({
      Size: '7',
    });
  });
});
