import { describeWith, waitFor } from '@periscope/sandbox';
import {
  documentedModule,
  documentedTypeErrors,
} from '../../../__testUtils__/documentedModule';
import { service } from '../../../__testUtils__/entities';
import { extendedWith } from '../../../__testUtils__/extendedWith';
import { LiveClient, tokenOf } from '../../../__testUtils__/LiveClient';
import { containers, pod, workload } from '../../../__testUtils__/manifests';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const [PAGE, EXAMPLE] = ['docs/reference/extending.md', 'A problem rule'];

const labelsOf = (name: string) => ({ 'backstage.io/kubernetes-id': name });
const object = (apiVersion, kind, name, rest = {}, metadata = {}) => ({
  apiVersion,
  kind,
  metadata: { name, namespace: 'shop', ...metadata },
  ...rest,
});

describeWith(['cluster'], 'problems', () => {
  const env = useSandboxPortal();
  const kubectl = (line: string) =>
    env.cluster.admin.kubectl(['-n=shop', ...line.split(' ')]);
  const apply = (...objects) =>
    waitFor('the objects', () =>
      env.cluster.admin.apply(...objects).then(() => true),
    );
  const problemsOf = async (name: string, as = 'reader', portal = env.portal) =>
    (
      await portal.call(
        as,
        `clusters/test/problems?namespace=shop&selector=backstage.io/kubernetes-id=${name}`,
      )
    ).json.clusters[0];
  const eventually = (check: () => Promise<unknown>) =>
    waitFor('the verdict', () => check().then(() => true));
  const portalFor = (name: string, options = {}) =>
    env.startPortal({
      entities: [
        service(name, {
          ...labelsOf(name),
          'backstage.io/kubernetes-namespace': 'shop',
        }),
      ],
      ...options,
    });

  it("records a crash's last lines once for each user, and shows them only while the user may read them", async () => {
    await apply(
      pod(
        'once',
        { containers: containers('crashloop'), restartPolicy: 'Never' },
        labelsOf('once'),
      ),
    );
    await eventually(async () =>
      expect((await problemsOf('once')).items).toMatchObject([
        {
          code: 'ContainerFailed',
          log: { text: expect.stringContaining('QUEUE_URL') },
        },
      ]),
    );
    await problemsOf('once');
    await env.portal.call(
      'reader',
      'clusters/test/problem?kind=Pod&namespace=shop&name=once',
    );
    await problemsOf('once', 'writer');
    expect(
      (await env.portal.records('verb=logs&name=once')).map(
        ({ actor }) => actor,
      ),
    ).toEqual(['user:default/writer', 'user:default/reader']);

    const portal = await env.startPortal({
      policy: (_, permission) =>
        permission.includes('logs') ? 'DENY' : 'ALLOW',
    });
    const [{ log }] = (await problemsOf('once', 'reader', portal)).items;
    expect([log.text, log.message]).toEqual([
      undefined,
      expect.stringContaining('periscope.logs'),
    ]);
  });

  it("gives a workload its pods' problem in a list of its kind alone", async () => {
    const deployment = workload('Deployment', 'unpulled', labelsOf('unpulled'));
    deployment.spec.template.spec.containers = containers('missing');
    await apply(deployment);
    await eventually(async () => {
      const { json } = await env.portal.call(
        'reader',
        'clusters/test/objects?kind=Deployment',
      );
      expect(json.clusters[0]).toMatchObject({
        items: [{ name: 'unpulled', health: 'failing' }],
        problems: { items: [{ code: 'ImageNotFound' }] },
      });
    });
  });

  it('follows a cause on the live socket until it is put right, and gives the rows their health from it', async () => {
    const deployment = workload('Deployment', 'live', labelsOf('live'));
    deployment.spec.template.spec.serviceAccountName = 'deployer';
    await apply(
      deployment,
      object(
        'v1',
        'Service',
        'live',
        { spec: { selector: labelsOf('live'), ports: [{ port: 80 }] } },
        { labels: labelsOf('live') },
      ),
    );
    const client = await LiveClient.open(
      await portalFor('live'),
      tokenOf('reader'),
      'live',
    );
    const broken = await client.until(
      'the problem',
      ({ problems }) => problems?.items[0]?.affectedCount === 2,
    );
    expect(broken.problems).toMatchObject({
      items: [{ code: 'MissingServiceAccount', object: { name: 'deployer' } }],
      unchecked: [],
    });
    expect(broken.items.map(({ kind, health }) => `${kind} ${health}`)).toEqual(
      ['Deployment failing', 'Service failing'],
    );

    // The account has none of the service's labels, so only the watch of a rule's own question sees it come.
    await kubectl('create serviceaccount deployer');
    const fixed = await client.until(
      'the recovery',
      ({ problems }) => problems.items.length === 0,
    );
    expect(fixed.items.map(({ health }) => health)).not.toContain('failing');
    client.socket.close();
  });

  it('says what a user may not read, and does not call it missing', async () => {
    const spec = {
      ingressClassName: 'edge',
      tls: [{ secretName: 'tls' }],
      rules: [{ host: 'shop.example.com' }],
    };
    await apply(
      object(
        'networking.k8s.io/v1',
        'Ingress',
        'edge',
        { spec },
        { labels: labelsOf('edge') },
      ),
    );
    await eventually(async () =>
      expect(
        (await problemsOf('edge', 'admin')).items
          .map(({ code }) => code)
          .sort(),
      ).toEqual(['MissingIngressClass', 'MissingSecret']),
    );
    expect(await problemsOf('edge')).toMatchObject({
      status: 'ok',
      items: [],
      unchecked: ['IngressClass', 'Secret'],
    });
    expect(await env.portal.records('verb=reveal')).toEqual([]);
  });

  it("runs the manual's example of a module's rule, and reports one that throws as unchecked", async () => {
    const kinds = [{ apiGroup: 'apps', kind: 'Deployment' }];
    expect(documentedTypeErrors(PAGE, [EXAMPLE])).toEqual([]);
    const portal = await portalFor('ruled', {
      features: [
        documentedModule(PAGE, EXAMPLE),
        extendedWith({
          problemRules: [{ id: 'faulty', kinds, check: () => [{}] }],
        }),
      ],
    });
    await apply(workload('Deployment', 'ruled', labelsOf('ruled')));
    const { json } = await portal.call(
      'reader',
      'entities/component/default/ruled/problems',
    );
    expect(json.clusters).toMatchObject([
      {
        items: [{ code: 'NoRunbook', object: { name: 'ruled' } }],
        unchecked: ['the rule faulty'],
      },
    ]);
  });

  it.each([
    ['clusters/nowhere/problems', 404, 'No cluster is registered as "nowhere"'],
    ['clusters/test/problems?selector=a%20b', 400, 'selector'],
    [
      'entities/component/default/checkout/problems?cluster=nowhere',
      404,
      'is on no cluster',
    ],
    [
      'clusters/test/problem?kind=Service&namespace=shop&name=nothing',
      404,
      'not found',
    ],
  ])('rejects %s', async (path, status, words) => {
    expect(await env.portal.call('reader', path)).toMatchObject({
      status,
      json: { error: { message: expect.stringContaining(words) } },
    });
  });

  it('says that a restart replaces no pod under OnDelete, and which budget blocks an eviction', async () => {
    const set = workload('StatefulSet', 'manual', labelsOf('manual'));
    Object.assign(set.spec, {
      replicas: 1,
      updateStrategy: { type: 'OnDelete' },
    });
    await apply(
      set,
      object('policy/v1', 'PodDisruptionBudget', 'keep-one', {
        spec: {
          minAvailable: 1,
          selector: { matchLabels: labelsOf('manual') },
        },
      }),
    );
    await kubectl(
      'wait pdb/keep-one --for=jsonpath={.status.currentHealthy}=1',
    );
    const act = async (action, kind, name) =>
      (
        await env.portal.call('writer', `clusters/test/actions/${action}`, {
          method: 'POST',
          body: { kind, namespace: 'shop', name },
        })
      ).json;
    expect((await act('restart', 'StatefulSet', 'manual')).warning).toContain(
      'OnDelete',
    );
    expect((await act('evict', 'Pod', 'manual-0')).error.message).toContain(
      'keep-one',
    );
  });

  it("lists a node's events, whose UID is its name", async () => {
    const involvedObject = {
      kind: 'Node',
      name: 'test-node-1',
      uid: 'test-node-1',
    };
    await apply(
      object(
        'v1',
        'Event',
        'pressure',
        { involvedObject, type: 'Warning', reason: 'EvictionThresholdMet' },
        { namespace: 'default' },
      ),
    );
    const { json } = await env.portal.call(
      'admin',
      'clusters/test/object?kind=Node&name=test-node-1',
    );
    expect(json.events.map(({ reason }) => reason)).toContain(
      'EvictionThresholdMet',
    );
  });

  it('shows the custom resource that owns the pods, with them under it, and with no configuration', async () => {
    const schema = {
      openAPIV3Schema: {
        type: 'object',
        'x-kubernetes-preserve-unknown-fields': true,
      },
    };
    await apply({
      apiVersion: 'apiextensions.k8s.io/v1',
      kind: 'CustomResourceDefinition',
      metadata: { name: 'rollouts.argoproj.io' },
      spec: {
        group: 'argoproj.io',
        scope: 'Namespaced',
        names: { kind: 'Rollout', plural: 'rollouts' },
        versions: [{ name: 'v1alpha1', served: true, storage: true, schema }],
      },
    });
    await apply(
      object('argoproj.io/v1alpha1', 'Rollout', 'canary', {
        status: { phase: 'Healthy', observedGeneration: '1' },
      }),
    );
    const uid = await kubectl('get rollout/canary -o=jsonpath={.metadata.uid}');
    const replicaSet = workload(
      'ReplicaSet',
      'canary-6b7f9',
      labelsOf('canary'),
    );
    replicaSet.metadata.ownerReferences = [
      {
        apiVersion: 'argoproj.io/v1alpha1',
        kind: 'Rollout',
        name: 'canary',
        uid,
        controller: true,
      },
    ];
    await apply(replicaSet);
    const portal = await portalFor('canary');
    await eventually(async () => {
      const { json } = await portal.call(
        'admin',
        'entities/component/default/canary/workloads',
      );
      expect(
        json.clusters[0].items.map(({ kind, health, owner }) =>
          [kind, health, owner?.kind].join(' '),
        ),
      ).toEqual(['Pod healthy Rollout', 'Rollout healthy ']);
    });
  });
});
