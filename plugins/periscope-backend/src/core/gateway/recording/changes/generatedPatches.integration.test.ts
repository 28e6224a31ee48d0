import { describeWith, waitFor } from '@periscope/sandbox';
import { useSandboxPortal } from '../../../../__testUtils__/useSandboxPortal';

const SEED = Number(process.env.PERISCOPE_SEED ?? 22);
const ROUNDS = 40;
const MARKER = 'mrkr';
const TYPES = ['json', 'merge', 'strategic-merge', 'apply', 'update'];

const CRD = {
  apiVersion: 'apiextensions.k8s.io/v1',
  kind: 'CustomResourceDefinition',
  metadata: { name: 'gizmos.example.com' },
  spec: {
    group: 'example.com',
    scope: 'Namespaced',
    names: { kind: 'Gizmo', plural: 'gizmos' },
    versions: [
      {
        name: 'v1',
        served: true,
        storage: true,
        schema: {
          openAPIV3Schema: {
            type: 'object',
            'x-kubernetes-preserve-unknown-fields': true,
          },
        },
      },
    ],
  },
};

function generators(seed: number) {
  let state = seed;
  const below = (n: number) => {
    state = (state * 48271) % 2147483647;
    return state % n;
  };
  const some = <T>(items: T[]) => items.filter(() => below(3) > 0);
  const maybe = (value: unknown) => (below(2) ? value : undefined);
  const planted = () => `${MARKER}${below(4)}`;
  const map = (keys: string[], value: () => unknown) =>
    Object.fromEntries(some(keys).map(key => [key, value()]));
  const metadata = () => ({
    labels: maybe(map(['tier', 'example.com/team'], () => `v${below(3)}`)),
    annotations: maybe(map(['note', 'example.com/link'], planted)),
  });
  const anything = (depth: number) =>
    [
      planted,
      () => below(3),
      () => [],
      () => ({}),
      () => some([1, 2, 3]).map(() => anything(depth - 1)),
      () =>
        map(['a', 'b.c', 'image', 'env', 'd"e]'], () => anything(depth - 1)),
    ][below(depth > 0 ? 6 : 4)]();
  const container = (name: string) => ({
    name,
    image: `idle:${below(3)}`,
    command: maybe([planted()]),
    args: maybe(some([planted(), `--mode=${planted()}`])),
    env: maybe(
      some(['A', 'B', 'C']).map(variable => ({
        name: variable,
        value: planted(),
      })),
    ),
    resources: maybe({
      limits: map(['cpu', 'memory'], () => String(1 + below(3))),
    }),
    livenessProbe: maybe({
      periodSeconds: 1 + below(3),
      httpGet: {
        port: 80,
        path: `/${planted()}`,
        httpHeaders: [{ name: 'X', value: planted() }],
      },
    }),
    lifecycle: maybe({ preStop: { exec: { command: [planted()] } } }),
  });
  const kinds = {
    'apis/apps/v1/namespaces/shop/deployments': () => ({
      apiVersion: 'apps/v1',
      kind: 'Deployment',
      spec: {
        replicas: 0,
        minReadySeconds: maybe(below(3)),
        selector: { matchLabels: { app: 'it' } },
        template: {
          metadata: { ...metadata(), labels: { app: 'it' } },
          spec: {
            containers: [...some(['first']), 'main', ...some(['last'])].map(
              container,
            ),
            initContainers: maybe(
              some(['init']).map(name => ({
                ...container(name),
                livenessProbe: undefined,
                lifecycle: undefined,
              })),
            ),
          },
        },
      },
    }),
    'api/v1/namespaces/shop/configmaps': () => ({
      apiVersion: 'v1',
      kind: 'ConfigMap',
      data: maybe(map(['a', 'app.conf', 'image'], () => `one\n${planted()}`)),
    }),
    'api/v1/namespaces/shop/secrets': () => ({
      apiVersion: 'v1',
      kind: 'Secret',
      data: maybe(map(['a', 'tls.key'], () => btoa(planted()))),
    }),
    'apis/example.com/v1/namespaces/shop/gizmos': () => ({
      apiVersion: 'example.com/v1',
      kind: 'Gizmo',
      spec: map(['replicas', 'template', 'x'], () => anything(3)),
    }),
  };
  return Object.entries(kinds).map(([path, make]) => ({
    path,
    make: (name: string) =>
      JSON.parse(
        JSON.stringify({ ...make(), metadata: { name, ...metadata() } }),
      ),
  }));
}

/** A request of this type that moves the object towards `wanted`. */
function requestFor(type: string, live, wanted) {
  if (type === 'update') {
    // Only a custom resource needs it, and a Deployment's controller would make it stale.
    const resourceVersion =
      wanted.kind === 'Gizmo' ? live.metadata.resourceVersion : undefined;
    return {
      method: 'PUT',
      body: { ...wanted, metadata: { ...wanted.metadata, resourceVersion } },
    };
  }
  const parts = [
    ['spec'],
    ['data'],
    ['metadata', 'labels'],
    ['metadata', 'annotations'],
  ].map(path => ({
    path,
    now: path.reduce((value, key) => value?.[key], live),
    next: path.reduce((value, key) => value?.[key], wanted),
  }));
  const operations = parts
    .filter(({ now, next }) => now || next)
    .map(({ path, next }) => ({
      op: next ? 'add' : 'remove',
      path: `/${path.join('/')}`,
      value: next,
    }));
  const withRemovals = {
    ...wanted,
    ...(live.data && !wanted.data && { data: null }),
    metadata: { labels: null, ...wanted.metadata },
  };
  return {
    method: 'PATCH',
    headers: {
      'content-type': `application/${type}-patch+${type === 'apply' ? 'yaml' : 'json'}`,
    },
    body: JSON.stringify(
      { json: operations, apply: wanted }[type] ?? withRemovals,
    ),
  };
}

/** Written apart from the code under test: it knows only the documented form of a change. */
function applyChanges(object, changes) {
  const result = structuredClone(object);
  for (const { path, to } of changes) {
    const steps = [
      ...path.matchAll(/\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\]|([\w-]+)/g),
    ].map(([, index, quoted, plain]) =>
      index ? Number(index) : (plain ?? JSON.parse(quoted)),
    );
    const parent = steps
      .slice(0, -1)
      .reduce(
        (value, step, at) =>
          (value[step] ??= typeof steps[at + 1] === 'number' ? [] : {}),
        result,
      );
    if (to !== undefined) {
      parent[steps.at(-1)] = to;
    } else if (Array.isArray(parent)) {
      parent.splice(steps.at(-1), 1);
    } else {
      delete parent[steps.at(-1)];
    }
  }
  return result;
}

function withoutServerNoise({ metadata: { labels, annotations }, spec, data }) {
  const template = spec?.template?.metadata?.labels?.app && {
    template: {
      ...spec.template,
      metadata: { annotations: {}, ...spec.template.metadata },
    },
  };
  return {
    labels: { ...labels },
    annotations: {
      ...annotations,
      'deployment.kubernetes.io/revision': undefined,
    },
    data: { ...data },
    spec: spec && { ...spec, ...template },
  };
}

describeWith(['cluster'], `records of generated patches (seed ${SEED})`, () => {
  const env = useSandboxPortal();

  beforeAll(async () => {
    await env.cluster.admin.apply(CRD);
    await waitFor('the CRD', () =>
      env.cluster.admin.kubectl(['get', 'gizmos']).then(() => true),
    );
  });

  async function writeAll(
    values: string,
    check: (write: { before; after; record; type: string }) => void,
  ) {
    const portal = await env.startPortal({ audit: { values } });
    for (const { path, make } of generators(SEED)) {
      let before = (
        await portal.proxy('admin', `/${path}`, { body: make(values) })
      ).json;
      const types = TYPES.filter(
        type => type !== 'strategic-merge' || !path.includes('gizmos'),
      );
      const done = new Set();
      for (let round = 0; round < ROUNDS; round++) {
        const type = types[round % types.length];
        const query = type === 'apply' ? '?fieldManager=test&force=true' : '';
        const reply = await portal.proxy(
          'admin',
          `/${path}/${values}${query}`,
          requestFor(type, before, make(values)),
        );
        if (reply.status === 200) {
          check({
            before,
            after: reply.json,
            record: (
              await portal.records(`requestId=${reply.headers['audit-id']}`)
            )[0],
            type,
          });
          before = reply.json;
          done.add(type);
        }
      }
      expect([path, done]).toEqual([path, new Set(types)]);
    }
    const stored = JSON.stringify([
      await portal.knex('audit_entries'),
      portal.logLines,
    ]);
    return {
      stored,
      hasMarker:
        stored.includes(MARKER) || stored.includes(btoa(MARKER).slice(0, 5)),
    };
  }

  it('turns the old object into the new one under `all`, and gives only the keys of a Secret', async () => {
    let compared = 0;
    await writeAll('all', ({ before, after, record, type }) => {
      const { changes, changesOmitted, concurrentWrite } = record;
      expect([type, concurrentWrite]).toEqual([type, undefined]);
      const changedKeys = Object.keys({ ...before.data, ...after.data }).filter(
        key => before.data?.[key] !== after.data?.[key],
      );
      const [actual, expected] =
        after.kind === 'Secret'
          ? [
              [
                changes.filter(({ path }) => path.startsWith('data')).length,
                changes.filter(change => 'from' in change || 'to' in change),
              ],
              [changedKeys.length, []],
            ]
          : [applyChanges(before, changes), after].map(withoutServerNoise);
      expect({ type, changesOmitted, result: actual }).toEqual({
        type,
        result: expected,
      });
      compared += changes.length;
    });
    expect(compared).toBeGreaterThan(500);
  });

  it('stores no planted value under `safe`, and still stores images', async () => {
    const { stored, hasMarker } = await writeAll('safe', () => {});
    expect([hasMarker, stored.includes('idle:1')]).toEqual([false, true]);
  });

  it('stores no value at all under `none`', async () => {
    const { stored, hasMarker } = await writeAll('none', () => {});
    expect([
      hasMarker,
      stored.includes('idle:'),
      stored.includes('.image'),
    ]).toEqual([false, false, true]);
  });

  it('masks credentials under `all`', async () => {
    const portal = await env.startPortal({ audit: { values: 'all' } });
    const data = {
      password: 'hunter2',
      url: 'postgres://app:hunter3@db/shop',
      mode: 'fast',
    };
    const reply = await portal.proxy(
      'admin',
      '/api/v1/namespaces/shop/configmaps',
      { body: { metadata: { name: 'masked' }, data } },
    );
    const text = JSON.stringify((await portal.recordOf(reply)).changes);
    expect(text).toContain('"to":"fast"');
    expect(text).toContain('@db/shop');
    expect(text).not.toContain('hunter');
  });
});
