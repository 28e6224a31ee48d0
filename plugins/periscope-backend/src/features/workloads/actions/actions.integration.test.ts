import { describeWith, waitFor } from '@periscope/sandbox';
import {
  CHECKOUT_LABELS,
  configMap,
  containers,
  pod,
  workload,
} from '../../../__testUtils__/manifests';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';
import { AUDIT_TABLE } from '../../../core/auditStore/auditEntries';

describeWith(['cluster'], 'actions on an object', () => {
  const env = useSandboxPortal();
  const kubectl = (line: string) =>
    env.cluster.admin.kubectl([...line.split(' '), '--namespace=shop']);
  const get = async (object: string) =>
    JSON.parse(await kubectl(`get ${object} --output=json`));
  const refOf = (object: string) => ({
    kind: object.split('/')[0],
    name: object.split('/')[1],
    namespace: 'shop',
  });
  const act = (as: string, action: string, object: string, more = {}) =>
    env.portal.call(as, `clusters/test/actions/${action}`, {
      body: { ...refOf(object), ...more },
    });
  const read = async (as: string, route: string, object: string) =>
    (
      await env.portal.call(
        as,
        `clusters/test/${route}?${new URLSearchParams(refOf(object))}`,
      )
    ).json;
  const recordOf = async reply =>
    (
      await env.portal.records(
        `entityRef=checkout&requestId=${reply.json.requestId}`,
      )
    )[0];

  beforeAll(async () => {
    const template = {
      spec: { restartPolicy: 'Never', containers: containers('task') },
    };
    const metadata = name => ({
      name,
      namespace: 'shop',
      labels: CHECKOUT_LABELS,
    });
    await env.cluster.admin.apply(
      ...['Deployment', 'StatefulSet', 'DaemonSet'].map(kind =>
        workload(kind, kind.toLowerCase()),
      ),
      {
        apiVersion: 'batch/v1',
        kind: 'CronJob',
        metadata: metadata('report'),
        spec: { schedule: '@yearly', jobTemplate: { spec: { template } } },
      },
      {
        ...configMap('keys', CHECKOUT_LABELS),
        kind: 'Secret',
        data: {
          pin: btoa('pin-marker'),
          other: btoa('other-marker'),
          raw: '/w==',
        },
      },
      configMap('settings', CHECKOUT_LABELS),
      configMap('doomed', CHECKOUT_LABELS),
    );
    await waitFor('the pods', async () => {
      await env.cluster.admin.apply(
        ...['one', 'two'].map(name =>
          pod(
            name,
            { containers: containers('idle') },
            { ...CHECKOUT_LABELS, name },
          ),
        ),
      );
      return kubectl('wait pod/one pod/two --for=condition=Ready');
    });
  });

  it.each([
    ['restart', 'Deployment/deployment', {}, 'reader', 'triager'],
    ['scale', 'StatefulSet/statefulset', { replicas: 2 }, 'reader', 'triager'],
    ['evict', 'Pod/one', {}, 'reader', 'triager'],
    ['delete', 'Pod/two', {}, 'reader', 'triager'],
    ['delete', 'ConfigMap/doomed', {}, 'triager', 'writer'],
    ['trigger', 'CronJob/report', {}, 'triager', 'writer'],
    ['suspend', 'CronJob/report', { suspend: true }, 'triager', 'writer'],
    ['reveal', 'Secret/keys', { key: 'pin' }, 'triager', 'writer'],
  ])(
    '%s of %s works for the lowest tier that has it, and not the one below',
    async (action, object, input, below, lowest) => {
      const offered = async as =>
        (await read(as, 'object', object)).actions?.[action].allowed ?? false;
      expect([await offered(below), await offered(lowest)]).toEqual([
        false,
        true,
      ]);
      // The tier below cannot read a Secret, and so gets no decision about it.
      expect(
        (await read(below, 'object', object)).actions?.[action].requiredTier,
      ).toBe(
        action === 'reveal'
          ? undefined
          : { triager: 'triage', writer: 'write' }[lowest],
      );
      const denied = await act(below, action, object, input);
      expect([denied.status, denied.json.error.message]).toEqual([
        403,
        expect.stringMatching(
          `may not \\w+ \\S+ in shop. The cluster sees you as user:default/${below}`,
        ),
      ]);
      expect(await env.portal.records(`actor=${below}&limit=1`)).toMatchObject([
        { verb: action, outcome: 'denied' },
      ]);
      expect(
        await recordOf(await act(lowest, action, object, input)),
      ).toMatchObject({
        verb: action,
        actor: `user:default/${lowest}`,
        outcome: 'success',
      });
    },
  );

  it('did what each of those said', async () => {
    expect((await get('statefulset/statefulset')).spec.replicas).toBe(2);
    expect((await get('cronjob/report')).spec.suspend).toBe(true);
    await kubectl('wait pod/one pod/two configmap/doomed --for=delete');
    await kubectl('create job by-kubectl --from=cronjob/report');
    const [theirs, ours] = (await get('jobs')).items;
    const shape = ({ metadata, spec }) => [
      metadata.annotations,
      metadata.ownerReferences[0].uid,
      spec.template.spec,
    ];
    expect([ours.metadata.name, shape(ours)]).toEqual([
      expect.stringMatching(/^report-manual-/),
      shape(theirs),
    ]);
    expect(
      await recordOf(
        await act('writer', 'suspend', 'CronJob/report', { suspend: false }),
      ),
    ).toMatchObject({ verb: 'resume' });
  });

  it('keeps a scale through a restart, and names the autoscaler that would undo one', async () => {
    await act('triager', 'scale', 'Deployment/deployment', { replicas: 2 });
    await act('writer', 'restart', 'Deployment/deployment');
    expect((await get('deployment/deployment')).spec.replicas).toBe(2);
    await kubectl(
      'autoscale deployment/deployment --name=auto --min=2 --max=3',
    );
    expect(
      await read('triager', 'object', 'Deployment/deployment'),
    ).toMatchObject({ replicas: 2, autoscaler: 'auto' });
  });

  it.each(['Deployment', 'StatefulSet', 'DaemonSet'])(
    'rolls a %s back to the template that kubectl rollout undo gives',
    async kind => {
      const object = `${kind}/${kind.toLowerCase()}`;
      const revisionsAfter = async (change: string) => {
        const before = (await read('reader', 'revisions', object)).items[0]
          .revision;
        await kubectl(change);
        return waitFor('a revision', async () => {
          const { items } = await read('reader', 'revisions', object);
          return items[0].revision > before && items;
        });
      };
      await revisionsAfter(`set env ${object} KEPT=1`);
      const [current, wanted] = await revisionsAfter(
        `set env ${object} ADDED=1`,
      );
      expect([
        current.diff,
        wanted.diff
          .split('\n')
          .filter(l => /^[-+] /.test(l))
          .map(l => l.replace(/ +/, ' ')),
      ]).toEqual([undefined, ['- - name: ADDED', '- value: "1"']]);
      const input = { revision: wanted.revision, reason: 'ADDED broke it' };
      expect(
        (await read('triager', 'object', object)).actions.rollback.allowed,
      ).toBe(false);
      expect((await act('triager', 'rollback', object, input)).status).toBe(
        403,
      );
      expect(
        (
          await act('writer', 'rollback', object, {
            ...input,
            revision: current.revision,
          })
        ).status,
      ).toBe(409);

      expect(
        await recordOf(await act('writer', 'rollback', object, input)),
      ).toMatchObject({
        verb: 'rollback',
        note: 'ADDED broke it',
        revisions: [wanted.revision],
      });
      const ours = (await get(object)).spec.template;
      await waitFor(
        'its revision',
        async () => !(await read('reader', 'revisions', object)).items[0].diff,
      );
      await revisionsAfter(`set env ${object} ADDED=1`);
      await kubectl(`rollout undo ${object}`);
      expect([ours, ours.spec.containers[0].env]).toEqual([
        (await get(object)).spec.template,
        [{ name: 'KEPT', value: '1' }],
      ]);
    },
  );

  it('edits with a dry run and a diff, and stops if the object changed meanwhile', async () => {
    const { yaml: original, actions } = await read(
      'triager',
      'object',
      'ConfigMap/settings',
    );
    const yaml = original.replace('a: "1"', 'a: "2"');
    expect([
      actions.edit.allowed,
      (await act('triager', 'edit', 'ConfigMap/settings', { yaml })).status,
    ]).toEqual([false, 403]);

    const dry = await act('writer', 'edit', 'ConfigMap/settings', {
      yaml,
      dryRun: true,
    });
    expect([dry.json.diff, (await get('configmap/settings')).data]).toEqual([
      expect.stringContaining('-  a: "1"\n+  a: "2"'),
      { a: '1' },
    ]);
    expect(await recordOf(dry)).toMatchObject({ verb: 'edit', dryRun: true });
    for (const [text, status, why] of [
      [`${yaml}dataa: {}\n`, 400, 'unknown field "dataa"'],
      [
        yaml.replace('name: settings', 'name: other'),
        400,
        'cannot change apiVersion, kind, namespace or name',
      ],
      [
        yaml.replace(/ +resourceVersion.*\n/, ''),
        400,
        'Keep metadata.resourceVersion',
      ],
      [`${yaml}\tb: 1`, 400, 'Line '],
    ]) {
      const reply = await act('writer', 'edit', 'ConfigMap/settings', {
        yaml: text,
      });
      expect([reply.status, reply.json.error.message]).toEqual([
        status,
        expect.stringContaining(why),
      ]);
    }
    expect(
      await recordOf(
        await act('writer', 'edit', 'ConfigMap/settings', { yaml }),
      ),
    ).toMatchObject({ verb: 'edit', dryRun: false });
    const stale = await act('writer', 'edit', 'ConfigMap/settings', {
      yaml: yaml.replace('a: "2"', 'a: "3"'),
    });
    expect([
      stale.status,
      stale.json.error.message,
      (await get('configmap/settings')).data,
    ]).toEqual([
      409,
      expect.stringContaining('has changed since you opened it'),
      { a: '2' },
    ]);
  });

  it('saves an edit over a newer status, and over nothing else', async () => {
    await env.cluster.admin.apply({
      apiVersion: 'v1',
      kind: 'Service',
      metadata: { name: 'front', namespace: 'shop' },
      spec: { type: 'LoadBalancer', ports: [{ port: 80 }] },
    });
    const open = async (port: number) => {
      const { yaml, fingerprint } = await read(
        'writer',
        'object',
        'Service/front',
      );
      return {
        fingerprint,
        yaml: yaml.replace(/ port: \d+/, ` port: ${port}`),
      };
    };
    const save = async edit =>
      (await act('writer', 'edit', 'Service/front', edit)).status;

    const first = await open(81);
    const loadBalancer = { ingress: [{ hostname: 'front.example.com' }] };
    await kubectl(
      `patch service/front --subresource=status --patch=${JSON.stringify({ status: { loadBalancer } })}`,
    );
    expect([await save({ yaml: first.yaml }), await save(first)]).toEqual([
      409, 200,
    ]);

    const second = await open(82);
    await kubectl('annotate service/front note=mine');
    expect(await save(second)).toBe(409);
    expect(await get('service/front')).toMatchObject({
      metadata: { annotations: { note: 'mine' } },
      spec: { ports: [{ port: 81 }] },
      status: { loadBalancer },
    });
    expect(await read('writer', 'object', 'Secret/keys')).not.toHaveProperty(
      'fingerprint',
    );
  });

  it('shows a Secret without its values, reveals one key, and writes no mask back', async () => {
    const detail = await read('writer', 'object', 'Secret/keys');
    expect([detail.secretKeys, detail.actions.edit.allowed]).toEqual([
      ['other', 'pin', 'raw'],
      false,
    ]);
    expect(JSON.stringify(detail)).not.toMatch(
      new RegExp(`pin-marker|${btoa('pin-marker')}`),
    );
    expect(
      (await act('writer', 'edit', 'Secret/keys', { yaml: detail.yaml }))
        .status,
    ).toBe(400);

    const reply = await act('writer', 'reveal', 'Secret/keys', { key: 'pin' });
    expect(reply.json).toEqual({
      requestId: expect.any(String),
      value: 'pin-marker',
      isBase64: false,
    });
    expect(await recordOf(reply)).toMatchObject({ verb: 'reveal', key: 'pin' });
    expect(
      (await act('writer', 'reveal', 'Secret/keys', { key: 'raw' })).json,
    ).toMatchObject({ value: '/w==', isBase64: true });
    expect(
      JSON.stringify([await env.portal.knex(AUDIT_TABLE), env.portal.logLines]),
    ).not.toContain('-marker');
  });

  it('leaves a new pod of the same name alone, and respects a disruption budget', async () => {
    expect(
      (
        await act('writer', 'delete', 'ConfigMap/settings', {
          uid: 'of-the-one-before',
        })
      ).status,
    ).toBe(409);
    await kubectl('rollout status statefulset/statefulset');
    await kubectl(
      'create poddisruptionbudget all --selector=workload=statefulset --min-available=5',
    );
    const denied = await act('triager', 'evict', 'Pod/statefulset-0');
    expect([denied.status, denied.json.error.message]).toEqual([
      429,
      expect.stringContaining('disruption budget'),
    ]);
  });
});
