import { describeWith, freePort, waitFor } from '@periscope/sandbox';
import { clusterEntity, service } from '../../__testUtils__/entities';
import {
  CHECKOUT_LABELS,
  containers,
  pod,
  workload,
} from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { SERVICE_KINDS } from '../../core/kubernetes/workloadKinds';

const ID = 'backstage.io/kubernetes-id';
const SELECTOR = 'backstage.io/kubernetes-label-selector';
const NAMESPACE = 'backstage.io/kubernetes-namespace';
const CLUSTER = 'backstage.io/kubernetes-cluster';

describeWith(['cluster'], 'workloads', () => {
  const env = useSandboxPortal();
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const ask = (as, name, portal = env.portal) =>
    portal.call(as, `entities/component/default/${name}/workloads`);
  const onTest = async (as, name) => (await ask(as, name)).json.clusters[0];
  const restart = (as, kind, name) =>
    env.portal.call(as, 'clusters/test/actions/restart', {
      body: { kind, namespace: 'shop', name },
    });

  let count = 0;
  function register(annotations, portal = env.portal) {
    portal.entities.push(service(`service-${++count}`, annotations));
    return `service-${count}`;
  }

  beforeAll(async () => {
    const template = {
      spec: { restartPolicy: 'Never', containers: containers('task') },
    };
    const batch = (kind, name, spec) => ({
      apiVersion: 'batch/v1',
      kind,
      metadata: { name, namespace: 'shop', labels: CHECKOUT_LABELS },
      spec,
    });
    await kubectl('create', 'namespace', 'annex');
    await env.cluster.admin.apply(
      workload('Deployment', 'web'),
      workload('StatefulSet', 'cache'),
      workload('DaemonSet', 'agent'),
      batch('Job', 'migrate', { template }),
      batch('CronJob', 'report', {
        schedule: '@yearly',
        jobTemplate: { spec: { template } },
      }),
      workload('Deployment', 'annexed', CHECKOUT_LABELS, 'annex'),
      workload('Deployment', 'other', { app: 'other' }),
    );
    for (const object of ['deploy/web', 'sts/cache', 'ds/agent']) {
      await kubectl('rollout', 'status', object);
    }
    await kubectl('wait', 'job/migrate', '--for=condition=Complete');
  });

  it("lists a service's workloads and pods", async () => {
    const cluster = await onTest('writer', 'checkout');
    expect(cluster).toMatchObject({
      name: 'test',
      status: 'ok',
      tier: 'write',
      deniedKinds: [],
    });
    expect(
      cluster.items.map(
        i => `${i.apiVersion} ${i.kind} ${i.namespace} ${i.status} ${i.health}`,
      ),
    ).toEqual([
      'apps/v1 Deployment shop 1/1 healthy',
      'apps/v1 StatefulSet shop 1/1 healthy',
      'apps/v1 DaemonSet shop 2/2 healthy',
      'batch/v1 CronJob shop Scheduled healthy',
      'batch/v1 Job shop Complete idle',
      ...Array(4).fill('v1 Pod shop Running healthy'),
      // It lacks the label, and is found through its Job.
      'v1 Pod shop Completed idle',
    ]);
  });

  it('gives each pod the status that kubectl prints', async () => {
    const labels = { [ID]: 'states' };
    const idle = containers('idle');
    const held = pod('deleted', { containers: idle }, labels);
    held.metadata.finalizers = ['example.com/hold'];
    held.spec.nodeName = 'test-node-gone';
    await env.cluster.admin.apply(
      pod('crash', { containers: containers('crashloop') }, labels),
      held,
      pod(
        'init',
        { initContainers: containers('crashloop'), containers: idle },
        labels,
      ),
      pod(
        'oom',
        { containers: containers('oom'), restartPolicy: 'Never' },
        labels,
      ),
      pod('pull', { containers: containers('missing') }, labels),
      pod(
        'sidecar',
        {
          initContainers: [
            { name: 's', image: 'idle', restartPolicy: 'Always' },
          ],
          containers: idle,
        },
        labels,
      ),
      pod(
        'unplaced',
        { containers: idle, nodeSelector: { gpu: 'yes' } },
        labels,
      ),
    );
    await kubectl('delete', 'pod/deleted', '--wait=false');
    const name = register(labels);
    const expected = [
      'crash 0/1 CrashLoopBackOff',
      'deleted 0/1 Terminating',
      'init 0/1 Init:CrashLoopBackOff',
      'oom 0/1 OOMKilled',
      'pull 0/1 ImagePullBackOff',
      'sidecar 2/2 Running',
      'unplaced 0/1 Pending',
    ];

    // Crash loops move on, so both are sampled until they show the same moment.
    const items = await waitFor('every state', async () => {
      const printed = await kubectl(
        'get',
        'pods',
        `-l=${ID}=states`,
        '--no-headers',
      );
      const { items: ours } = await onTest('reader', name);
      expect(
        printed
          .trim()
          .split('\n')
          .map(line => line.split(/ +/, 3).join(' ')),
      ).toEqual(expected);
      expect(ours.map(i => `${i.name} ${i.columns.Ready} ${i.status}`)).toEqual(
        expected,
      );
      return ours;
    });
    expect(items.map(item => item.health).join(' ')).toBe(
      'failing progressing failing failing failing healthy progressing',
    );
  });

  it.each([
    [{ [ID]: 'checkout' }, ['annexed', 'web']],
    [{ [ID]: 'checkout', [NAMESPACE]: 'annex' }, ['annexed']],
    [{ [ID]: 'checkout', [SELECTOR]: 'app in (other,more)' }, ['other']],
    [{ [ID]: 'checkout', [NAMESPACE]: 'shop', [CLUSTER]: 'test' }, ['web']],
    [{ [ID]: 'nothing' }, []],
  ])('matches the annotations %j', async (annotations, names) => {
    const { status, items } = await onTest('reader', register(annotations));
    expect(status).toBe('ok');
    expect(items.filter(i => i.kind === 'Deployment').map(i => i.name)).toEqual(
      names,
    );
  });

  it('names a missing entity, a missing annotation and an unknown cluster', async () => {
    expect((await ask('reader', 'nobody')).status).toBe(404);
    expect((await ask('reader', 'a%2Fb%00')).status).toBe(400);
    const bare = await ask('reader', register({}));
    expect([bare.status, bare.text]).toEqual([
      400,
      expect.stringContaining(ID),
    ]);
    expect(
      await onTest('reader', register({ [ID]: 'a', [CLUSTER]: 'typo' })),
    ).toMatchObject({
      name: 'typo',
      status: 'unreachable',
      message: expect.stringContaining(CLUSTER),
    });
  });

  it('keeps each cluster apart: one answers, one is down, one is denied', async () => {
    const [down, closed] = [await freePort(), await freePort()].map(
      port => `https://127.0.0.1:${port}`,
    );
    const { tokenFile } = env;
    const portal = await env.startPortal({
      credentials: [
        { tokenFile, servers: [env.cluster.server, down] },
        { tokenFile, servers: [closed], authorization: { groupTiers: {} } },
      ],
      entities: [
        clusterEntity('down', { server: down }),
        clusterEntity('closed', { server: closed }),
      ],
    });
    expect(
      (await ask('reader', 'checkout', portal)).json.clusters,
    ).toMatchObject([
      {
        name: 'closed',
        status: 'denied',
        message: expect.stringContaining('no tier on closed'),
        items: [],
      },
      {
        name: 'down',
        status: 'unreachable',
        message: expect.stringContaining('refused'),
        items: [],
      },
      { name: 'test', status: 'ok' },
    ]);
    const pinned = register({ [ID]: 'checkout', [CLUSTER]: 'test' }, portal);
    expect((await ask('reader', pinned, portal)).json.clusters).toHaveLength(1);
  });

  it('pages through more pods than one answer holds', async () => {
    const labels = { [ID]: 'crowd' };
    const spec = {
      containers: containers('idle'),
      schedulingGates: [{ name: 'example.com/wait' }],
    };
    const items = Array.from({ length: 520 }, (_, i) =>
      pod(`crowd-${i}`, spec, labels),
    );
    await env.cluster.admin.kubectl(
      ['create', '--validate=false', '-f=-'],
      JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
    );
    const cluster = await onTest('reader', register(labels));
    expect(new Set(cluster.items.map(item => item.name)).size).toBe(520);
    expect(cluster.truncatedKinds).toEqual([]);
  });

  describe('restart', () => {
    const podsOf = name =>
      kubectl(
        'get',
        'pods',
        `-l=workload=${name}`,
        '-o=jsonpath={.items[*].metadata.uid}',
      );

    it.each([
      ['Deployment', 'web'],
      ['StatefulSet', 'cache'],
      ['DaemonSet', 'agent'],
    ])(
      'replaces the pods of a %s, as the user and on record',
      async (kind, name) => {
        const before = (await podsOf(name)).split(' ');
        const { requestId } = (await restart('writer', kind, name)).json;
        await waitFor('new pods', async () => {
          const now = await podsOf(name);
          return now && before.every(uid => !now.includes(uid));
        });

        const events = await env.cluster.auditLog();
        expect(
          events.filter(event => event.auditID === requestId),
        ).toMatchObject([
          {
            verb: 'patch',
            objectRef: { name },
            impersonatedUser: {
              username: 'user:default/writer',
              groups: ['periscope-tier:write', 'system:authenticated'],
            },
          },
        ]);
        expect(
          await env.portal.records('entityRef=checkout&limit=1', 'writer'),
        ).toMatchObject([
          { verb: 'restart', kind, name, outcome: 'success', requestId },
        ]);
      },
    );

    it('is offered to those who may, and tells the rest why not', async () => {
      const reason = expect.stringContaining(
        'Your tier on test is read, which may not patch deployments in shop',
      );
      expect((await onTest('writer', 'checkout')).items[0].restart).toEqual({
        allowed: true,
      });
      expect((await onTest('reader', 'checkout')).items[0].restart).toEqual({
        allowed: false,
        reason,
        missing: {
          subject: 'Your tier on test is read, which may not',
          access: 'patch deployments in shop',
          advice: expect.stringContaining('ask your platform team'),
        },
        requiredTier: 'triage',
      });

      const before = await kubectl('get', 'deploy/web', '-o=jsonpath={.spec}');
      const reply = await restart('reader', 'Deployment', 'web');
      expect(reply.status).toBe(403);
      expect(reply.json.error).toMatchObject({
        name: 'NotAllowedError',
        message: reason,
      });
      expect(await kubectl('get', 'deploy/web', '-o=jsonpath={.spec}')).toBe(
        before,
      );
      expect(await env.portal.records('actor=reader')).toMatchObject([
        { verb: 'restart', outcome: 'denied' },
      ]);
    });

    it('rejects a paused Deployment as kubectl does, and names bad input', async () => {
      await kubectl('rollout', 'pause', 'deploy/other');
      await expect(
        kubectl('rollout', 'restart', 'deploy/other'),
      ).rejects.toThrow('paused');
      for (const [kind, name, status, message] of [
        ['Deployment', 'other', 409, 'is paused'],
        ['Deployment', 'gone', 404, '"gone" not found'],
        [
          'Deployment',
          '../secrets',
          400,
          "body.name: expected an object's name",
        ],
        ['Pod', 'web', 400, '"Deployment"|"StatefulSet"|"DaemonSet"'],
      ]) {
        const reply = await restart('writer', kind, name);
        expect([reply.status, reply.json.error.message]).toEqual([
          status,
          expect.stringContaining(message),
        ]);
      }
      expect((await restart('reader', 'Deployment', 'other')).status).toBe(403);
      expect(await env.portal.records('name=other')).toMatchObject([
        { outcome: 'denied' },
        { outcome: 'failure', reason: expect.stringContaining('is paused') },
      ]);
    });
  });

  // Last, since these take RBAC away.
  it('reports the kinds that a tier may not list, and a tier that may list none', async () => {
    await kubectl('delete', 'clusterrolebinding/periscope-tier-triage');
    await kubectl('create', 'role', 'pods', '--verb=list', '--resource=pods');
    await kubectl(
      'create',
      'rolebinding',
      'pods',
      '--role=pods',
      '--group=periscope-tier:triage',
    );

    const partly = await onTest('triager', 'checkout');
    expect(partly).toMatchObject({
      status: 'ok',
      deniedKinds: SERVICE_KINDS.map(({ kind }) => kind).filter(
        kind => kind !== 'Pod',
      ),
    });
    expect(new Set(partly.items.map(item => item.kind))).toEqual(
      new Set(['Pod']),
    );
    expect(
      await onTest('triager', register({ [ID]: 'checkout' })),
    ).toMatchObject({
      status: 'denied',
      message: expect.stringContaining(`Add the annotation ${NAMESPACE}`),
    });
  });

  it('names the chart where Periscope may not impersonate', async () => {
    await kubectl('delete', 'clusterrolebinding/periscope-impersonator');
    expect(await onTest('maintainer', 'checkout')).toMatchObject({
      status: 'denied',
      message: expect.stringContaining('install the periscope-rbac chart'),
    });
  });
});
