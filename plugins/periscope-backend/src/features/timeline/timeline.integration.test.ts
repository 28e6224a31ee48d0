import { describeWith, waitFor } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { service, user } from '../../__testUtils__/entities';
import { writeChart } from '../../__testUtils__/helm';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import { configMap, containers, workload } from '../../__testUtils__/manifests';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const IMAGE = 'spec.template.spec.containers[0].image';
const labelsOf = (name: string) => ({ 'backstage.io/kubernetes-id': name });

describeWith(['cluster'], 'timeline', () => {
  const env = useSandboxPortal();
  beforeAll(
    () => void env.portal.entities.push(user('overseer', 'sre', 'security')),
  );
  const direct = (line: string) =>
    env.cluster.admin.kubectl(['-n=shop', ...line.split(' ')]);
  const through = async (line: string) =>
    (await env.kubectlAs('writer')).kubectl(line.split(' '));
  const act = (
    name: string,
    action: string,
    input: object,
    kind = 'Deployment',
  ) =>
    env.portal.call('writer', `clusters/test/actions/${action}`, {
      body: { kind, namespace: 'shop', name, ...input },
    });
  const timelineOf = async (name: string, as = 'overseer', query = '') =>
    (
      await env.portal.call(
        as,
        `entities/component/default/${name}/timeline?${query}`,
      )
    ).json;
  const eventually = (check: () => Promise<unknown>) =>
    waitFor('the timeline', () => check().then(() => true), {
      timeoutMs: 45_000,
    });
  const tells = (name: string, summaries: unknown[], as = 'overseer') =>
    eventually(async () => {
      const { items } = await timelineOf(name, as);
      expect(
        items
          .filter(({ type }) => type !== 'warning' && type !== 'restart')
          .map(({ summary }) => summary)
          .reverse(),
      ).toEqual(summaries);
    });
  /** The cluster's times have whole seconds, and changes within one have no order. */
  const settled = async (target: string) => {
    await direct(`rollout status ${target} --timeout=30s`);
    await sleep(1100);
  };
  const register = (name: string) =>
    env.portal.entities.push(
      service(name, {
        ...labelsOf(name),
        'backstage.io/kubernetes-namespace': 'shop',
      }),
    );
  const deploy = async (name: string, kind = 'Deployment', podSpec = {}) => {
    const object = workload(kind, name, labelsOf(name));
    Object.assign(object.spec.template.spec, podSpec);
    register(name);
    await env.cluster.admin.apply(object);
    await settled(`${kind}/${name}`);
  };
  const CREATED = expect.stringMatching(
    /^kubectl\S* created the .* on test, outside Periscope$/,
  );

  it('has one entry for each change, with its user only where a record proves it and may be seen', async () => {
    await deploy('web');
    await act('web', 'scale', { replicas: 3, reason: 'load test' });
    await settled('deployment/web');
    await direct('scale deployment/web --replicas=2');
    await settled('deployment/web');
    await direct('set image deployment/web idle=idle:2');
    await settled('deployment/web');
    await through('set env deployment/web MODE=fast DB_PASSWORD=hunter2');
    await settled('deployment/web');
    await act('web', 'rollback', { revision: 2, reason: 'too fast' });
    await settled('deployment/web');
    await direct('rollout undo deployment/web --to-revision=1');
    await settled('deployment/web');
    await act('web', 'restart', {});
    await settled('deployment/web');
    await env.portal.call('writer', 'entities/component/default/web/logs');

    await tells('web', [
      expect.stringMatching(
        /created the Deployment web on test, outside Periscope$/,
      ),
      'writer scaled web from 1 to 3 on test: load test',
      'kubectl scaled web from 3 to 2 on test, outside Periscope',
      expect.stringMatching(
        / changed the image of web from idle to idle:2 on test, outside Periscope$/,
      ),
      'writer changed the variables MODE and DB_PASSWORD of web on test',
      'writer rolled web back to revision 2 on test: too fast',
      'kubectl changed the image of web from idle:2 to idle on test, outside Periscope',
      'writer restarted web on test',
    ]);
    const timeline = await timelineOf('web');
    expect(timeline.warnings).toEqual([]);
    expect(
      timeline.items.filter(({ canRollBack }) => canRollBack),
    ).toMatchObject([
      {
        revision: 6,
        actor: 'user:default/writer',
        recordId: (await env.portal.records('verb=restart'))[0].id,
      },
    ]);
    expect(JSON.stringify(timeline)).toContain('"to":"fast"');
    expect(JSON.stringify(timeline)).not.toContain('hunter2');
    expect(
      timeline.sources.map(({ source, since }) => [source, Boolean(since)]),
    ).toEqual([
      ['rollouts', true],
      ['helm', false],
      ['config', false],
      ['events', true],
      ['records', true],
    ]);

    const asReader = await timelineOf('web', 'reader');
    expect(asReader.items).toHaveLength(timeline.items.length);
    expect(JSON.stringify(asReader)).not.toMatch(
      /writer|load test|too fast|outside|recordId/i,
    );

    const [, second, third] = timeline.items;
    expect(
      (
        await timelineOf(
          'web',
          'overseer',
          `from=${third.time}&to=${second.time}`,
        )
      ).items,
    ).toEqual([second, third]);
  });

  it.each(['StatefulSet', 'DaemonSet'])(
    "takes a %s's rollouts from its ControllerRevisions",
    async kind => {
      const name = kind.toLowerCase();
      await deploy(name, kind);
      await direct(`set image ${kind}/${name} idle=idle:2`);
      await settled(`${kind}/${name}`);
      await act(name, 'rollback', { revision: 1, reason: 'bad' }, kind);
      await tells(name, [
        CREATED,
        expect.stringContaining(
          `changed the image of ${name} from idle to idle:2 on test, outside Periscope`,
        ),
        `writer rolled ${name} back to revision 1 on test: bad`,
      ]);
    },
  );

  it('has the changes to the ConfigMaps and Secrets that pods use, by key and never by value', async () => {
    await env.cluster.admin.apply(configMap('settings'), configMap('unused'), {
      ...configMap('db'),
      kind: 'Secret',
      data: { url: btoa('first') },
    });
    await sleep(1100);
    await deploy('configured', 'Deployment', {
      volumes: [{ name: 'db', secret: { secretName: 'db' } }],
      containers: [
        {
          ...containers('idle')[0],
          envFrom: [{ configMapRef: { name: 'settings' } }],
        },
      ],
    });
    await direct(
      'patch secret/db --field-manager=external-secrets -p={"stringData":{"token":"hunter2"}}',
    );
    await sleep(1100);
    await through('patch configmap/settings -p={"data":{"mode":"fast"}}');
    await through('patch configmap/unused -p={"data":{"mode":"fast"}}');
    await tells('configured', [
      ...Array(3).fill(CREATED),
      'external-secrets changed the Secret db (it manages token) on test, outside Periscope',
      'writer changed the key mode of the ConfigMap settings on test',
    ]);
    expect(JSON.stringify(await timelineOf('configured'))).not.toMatch(
      RegExp(`hunter2|fast|${btoa('first')}`),
    );
    expect(await env.portal.records('verb=reveal')).toEqual([]);

    const { items, warnings } = await timelineOf('configured', 'reader');
    expect(items[0]).toMatchObject({
      type: 'config',
      manager: 'kubectl-patch',
      changes: [{ path: 'data.mode' }],
      usedBy: [{ name: 'configured' }],
    });
    expect(warnings).toEqual([
      'Changes to Secrets on test are missing: you do not have permission to list Secrets.',
    ]);
  });

  it('makes a Helm upgrade one entry, with its rollout and its user', async () => {
    const deployment = workload('Deployment', 'charted', labelsOf('charted'));
    deployment.spec.template.spec.containers = [
      {
        name: 'idle',
        image: '{{ .Values.image }}',
        envFrom: [{ configMapRef: { name: 'charted' } }],
      },
    ];
    const chart = await writeChart(env.cluster, 'charted', {
      'templates/deployment.yaml': deployment,
      'templates/config.yaml': {
        ...configMap('charted', labelsOf('charted')),
        data: { image: '{{ .Values.image }}' },
      },
    });
    const upgrade = (image: string) => [
      'upgrade',
      '--install',
      '-n=shop',
      'charted',
      chart,
      `--set=image=${image}`,
    ];
    register('charted');
    await env.cluster.admin.helm(upgrade('idle:1'));
    await settled('deployment/charted');
    await (await env.kubectlAs('writer')).helm(upgrade('idle:2'));
    await settled('deployment/charted');
    await tells('charted', [
      'helm installed the release charted on test, outside Periscope',
      'writer deployed revision 2 of the release charted on test, which changed the image of charted from idle:1 to idle:2',
    ]);
    expect((await timelineOf('charted')).items[0]).toMatchObject({
      type: 'helm',
      changes: [{ path: IMAGE, from: 'idle:1', to: 'idle:2' }],
      parts: [
        { type: 'rollout' },
        { type: 'config', changes: [{ path: 'data.image' }] },
      ],
    });
  });

  it('points a problem to the change that it began after, on the route and the live socket', async () => {
    await deploy('broken');
    const live = await LiveClient.open(
      env.portal,
      tokenOf('reader'),
      'component:default/broken',
    );
    await direct('set image deployment/broken idle=missing');
    const change = {
      type: 'rollout',
      manager: 'kubectl-set',
      canRollBack: true,
      changes: [{ path: IMAGE, from: 'idle', to: 'missing' }],
    };
    await eventually(async () => {
      const [{ items }] = (
        await env.portal.call(
          'reader',
          'entities/component/default/broken/problems',
        )
      ).json.clusters;
      expect(items).toMatchObject([{ code: 'ImageNotFound', change }]);
      expect(items[0].change.actor).toBeUndefined();
      expect(
        live.messages.findLast(({ cluster }) => cluster).cluster.problems.items,
      ).toMatchObject([{ change }]);
    });
    live.socket.close();
    expect((await timelineOf('broken')).items).toContainEqual(
      expect.objectContaining({
        type: 'warning',
        object: expect.objectContaining({ kind: 'Deployment' }),
        summary: expect.stringContaining('Failed'),
      }),
    );
  });

  it('has restarts, and points to no change for a workload that never worked', async () => {
    const object = workload('Deployment', 'crashing', labelsOf('crashing'));
    object.spec.template.spec.containers = containers('crashloop');
    await env.cluster.admin.apply(object);
    const route = (name: string) =>
      `clusters/test/${name}?namespace=shop&selector=backstage.io/kubernetes-id=crashing`;
    await eventually(async () => {
      const { items } = (await env.portal.call('reader', route('timeline')))
        .json;
      expect(items.find(({ type }) => type === 'restart').summary).toMatch(
        /^The container crashloop of crashing restarted after exit code 1/,
      );
      const [problem] = (await env.portal.call('reader', route('problems')))
        .json.clusters[0].items;
      expect([problem.code, problem.change]).toEqual(['CrashLoop', undefined]);
    });
  });

  it('takes a whole namespace, or a whole cluster', async () => {
    for (const query of ['namespace=shop', '']) {
      const { items, warnings } = (
        await env.portal.call('overseer', `clusters/test/timeline?${query}`)
      ).json;
      expect(warnings).toEqual([]);
      expect(items.map(({ summary }) => summary)).toEqual(
        expect.arrayContaining([
          'writer restarted web on test',
          'writer changed the key mode of the ConfigMap unused on test',
        ]),
      );
    }
  });

  it.each([
    ['outsider', 'clusters/test/timeline', 403, /access|tier/],
    [
      'reader',
      'clusters/nowhere/timeline',
      404,
      /No cluster is registered as "nowhere"/,
    ],
    [
      'reader',
      'clusters/test/timeline?from=yesterday',
      400,
      /query.from: expected a time/,
    ],
    [
      'reader',
      'clusters/test/timeline?from=2026-02-02&to=2026-01-01',
      400,
      /ends before it begins/,
    ],
  ])('answers %s for %s with %d', async (as, path, status, message) => {
    const reply = await env.portal.call(as, path);
    expect([reply.status, reply.json.error.message]).toEqual([
      status,
      expect.stringMatching(message),
    ]);
  });
});
