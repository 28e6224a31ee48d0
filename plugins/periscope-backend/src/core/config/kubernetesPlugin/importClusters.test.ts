import { mockServices } from '@backstage/backend-test-utils';
import { CertificateAuthority } from '@periscope/sandbox';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings } from '../readSettings';
import { warnAboutSettings } from '../warnAboutSettings';

const dir = mkdtempSync(join(tmpdir(), 'periscope-import-'));
const write = (name: string, content: string) => {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
};
const official = (name: string, more = {}) => ({
  name,
  url: `https://${name.replace(/\W/g, '') || 'none'}.example.com`,
  authProvider: 'serviceAccount',
  serviceAccountToken: 'theirs',
  ...more,
});
const entry = (names: string[], more = {}) => ({
  names,
  backend: 'token',
  token: 'ours',
  ...more,
});
const own = (name: string, more = {}) => ({
  name,
  backend: 'token',
  server: 'https://prod.example.com',
  token: 'own',
  ...more,
});
const withTier = (defaultTier: string) => ({ authorization: { defaultTier } });

function configOf(entries: object[], clusters: object[], more = {}) {
  const data = {
    periscope: {
      authorization: { mode: 'tier' },
      fromKubernetesPlugin: entries,
      ...more,
    },
    kubernetes: {
      clusterLocatorMethods: [
        { type: 'gke', projectId: 'shop' },
        { type: 'config', clusters: clusters.slice(0, 1) },
        { type: 'config', clusters: clusters.slice(1) },
      ],
    },
  };
  return mockServices.rootConfig({ data: JSON.parse(JSON.stringify(data)) });
}
const read = (...args: Parameters<typeof configOf>) =>
  readSettings(configOf(...args));

afterAll(() => rmSync(dir, { recursive: true }));

describe('fromKubernetesPlugin', () => {
  it('takes the name, title, URL and CA certificate, and no credential', async () => {
    const [inline, inFile] = [
      await CertificateAuthority.create('a'),
      await CertificateAuthority.create('b'),
    ];
    const caFile = write('ca.crt', inFile.cert);
    const settings = read(
      [
        entry(['*'], {
          token: undefined,
          tokenFile: join(dir, '{name}'),
          shell: { record: false },
        }),
      ],
      [
        official('a', {
          title: 'A',
          caData: btoa(inline.cert),
          skipTLSVerify: 'false',
        }),
        official('b', {
          caData: btoa(inline.cert),
          caFile,
          authMetadata: { serviceAccountToken: 'theirs' },
        }),
      ].map(cluster => write(cluster.name, 'ours') && cluster),
    );
    expect(settings.clusters).toMatchObject([
      {
        name: 'a',
        title: 'A',
        shell: { record: false, enabled: true },
        endpoint: {
          server: 'https://a.example.com',
          ca: expect.stringContaining(inline.cert.trim()),
          credential: { tokenFile: join(dir, 'a') },
        },
      },
      {
        title: 'b',
        endpoint: { ca: expect.stringContaining(inFile.cert.trim()), caFile },
      },
    ]);
    expect(JSON.stringify(settings)).not.toContain('theirs');
  });

  it('takes nothing unless it is set', () => {
    expect(read([], [official('a')]).clusters).toEqual([]);
  });

  it('gives each cluster to the most specific name, in any order', () => {
    const entries = [
      entry(['*'], withTier('admin')),
      entry(['prod-*'], withTier('triage')),
      entry(['PROD-EU'], withTier('read')),
    ];
    for (const order of [entries, entries.toReversed()]) {
      const { clusters } = read(
        order,
        ['dev', 'prod-us', 'prod-eu'].map(name => official(name)),
      );
      expect(
        Object.fromEntries(
          clusters.map(c => [c.name, c.authorization.defaultTier]),
        ),
      ).toEqual({
        dev: 'admin',
        'prod-us': 'triage',
        'prod-eu': 'read',
      });
    }
  });

  describe.each([
    [
      'skipTLSVerify',
      official('bad', { skipTLSVerify: true }),
      'skipTLSVerify: Periscope always verifies TLS',
    ],
    [
      'skipTLSVerify as text',
      official('bad', { skipTLSVerify: 'true' }),
      'always verifies TLS',
    ],
    [
      'an http URL',
      official('bad', { url: 'http://127.0.0.1:8001' }),
      'clusters[0].url: expected an https:// URL',
    ],
    ['no URL', official('bad', { url: undefined }), 'clusters[0].url: '],
    [
      'a malformed CA certificate',
      official('bad', { caData: 'abc' }),
      'expected a PEM certificate',
    ],
    [
      'a missing caFile',
      official('bad', { caFile: join(dir, 'none') }),
      'ENOENT',
    ],
    [
      'a name that would leave the folder',
      official('../c0', { url: 'https://bad.example.com' }),
      'name: expected up to 63',
    ],
    ['a name with a space', official('Prod EU'), 'name: expected up to 63'],
    ['no token file', official('tokenless'), 'tokenFile: ENOENT'],
  ])('a cluster with %s', (_, bad, why) => {
    const keys = { token: undefined, tokenFile: join(dir, '{name}') };
    const good = Array.from({ length: 39 }, (__, i) => official(`c${i}`));
    beforeAll(() =>
      ['bad', ...good.map(({ name }) => name)].forEach(name =>
        write(name, 'ours'),
      ),
    );

    it('is skipped among forty', () => {
      const { clusters, skippedClusters } = read(
        [entry(['*'], keys)],
        [bad, ...good],
      );
      expect(clusters.map(({ name }) => name)).toEqual(
        good.map(({ name }) => name),
      );
      expect(skippedClusters).toEqual([
        {
          supplier: 'fromKubernetesPlugin',
          name: bad.name,
          message: expect.stringContaining(why),
        },
      ]);
    });

    it('stops start-up if it is named, and is ignored if it is not selected', () => {
      expect(() => read([entry([bad.name], keys)], [bad])).toThrow(why);
      expect(
        read([entry(['c0'], keys)], [bad, ...good]).skippedClusters,
      ).toEqual([]);
    });
  });

  it.each([
    [
      [entry(['prd'])],
      '[0].names: prd matches no cluster of type config in kubernetes.clusterLocatorMethods. Its clusters are: prod',
    ],
    [[entry(['*']), entry(['prd-*'])], '[1].names: prd-* matches no cluster'],
    [
      [entry(['prod']), entry(['Prod'])],
      '[1].names: Prod is also listed in periscope.fromKubernetesPlugin[0]',
    ],
    [[entry([])], 'expected at least one name'],
    [
      [entry(['*'], { token: undefined })],
      '[0]: give either tokenFile or token',
    ],
    [[entry(['*'], { server: 'https://a.example.com' })], 'unknown key server'],
    [[{ names: ['*'], backend: 'in-cluster' }], 'give exactly one name'],
    [[{ names: ['*'], backend: 'eks' }], 'give arn or region'],
    [
      [
        {
          names: ['*'],
          backend: 'eks',
          arn: 'arn:aws:eks:eu-west-1:111122223333:cluster/a',
        },
      ],
      'must end in cluster/{name}',
    ],
  ])('rejects the entries %j', (entries, message) => {
    expect(() => read(entries, [official('prod')])).toThrow(message);
  });

  it('lets periscope.clusters keep a name, unless an entry names it too', () => {
    const more = { clusters: [own('Prod')] };
    expect(read([entry(['*'])], [official('prod')], more)).toMatchObject({
      clusters: [{ name: 'Prod', endpoint: { credential: { token: 'own' } } }],
      skippedClusters: [],
    });
    expect(() => read([entry(['prod'])], [official('prod')], more)).toThrow(
      'another cluster is named prod too',
    );
  });

  it('takes the first of two clusters with one name', () => {
    expect(
      read(
        [entry(['*'])],
        [official('a'), official('A', { url: 'https://b.example.com' })],
      ),
    ).toMatchObject({
      clusters: [{ name: 'a' }],
      skippedClusters: [{ name: 'A' }],
    });
  });

  it('opens no second way into a server that has other tiers', () => {
    const url = 'https://prod.example.com./';
    const settings = read(
      [entry(['*'], withTier('admin'))],
      [official('production', { url })],
      {
        clusters: [own('prod', withTier('read'))],
      },
    );
    expect(settings.clusters.map(({ name }) => name)).toEqual(['prod']);
    expect([...settings.otherClusterNames]).toEqual([['production', 'prod']]);
  });

  it('gives a server with two names to the more specific entry', () => {
    const url = 'https://prod.example.com';
    const { clusters } = read(
      [entry(['*'], withTier('admin')), entry(['prod-*'], withTier('read'))],
      [official('shop', { url }), official('prod-eu', { url })],
    );
    expect(clusters).toMatchObject([
      { name: 'prod-eu', authorization: { defaultTier: 'read' } },
    ]);
  });

  it("takes only a kubeconfig's user, from the context with the cluster's name", () => {
    const kubeconfigFile = write(
      'kubeconfig',
      JSON.stringify({
        contexts: [{ name: 'of-a', context: { user: 'a' } }],
        users: [{ name: 'a', user: { token: 'ours' } }],
      }),
    );
    const entries = [
      {
        names: ['*'],
        backend: 'kubeconfig',
        kubeconfigFile,
        context: 'of-{name}',
      },
    ];
    expect(read(entries, [official('a'), official('b')])).toMatchObject({
      clusters: [
        {
          endpoint: {
            server: 'https://a.example.com',
            credential: { context: 'of-a' },
          },
        },
      ],
      skippedClusters: [
        { message: expect.stringContaining('no context "of-b"') },
      ],
    });
  });

  it('gives a cluster behind an agent no address to call', () => {
    const [cluster] = read(
      [{ names: ['*'], backend: 'agent', title: 'Edge {name}' }],
      [official('a', { skipTLSVerify: true })],
    ).clusters;
    expect([cluster.title, cluster.endpoint]).toEqual([
      'Edge a',
      { credential: { backend: 'agent' } },
    ]);
  });

  it('holds elevation rules to these clusters', () => {
    const withRule = (name: string, more = {}) =>
      read(
        [entry(['*'], more)],
        [official('prod'), official('bad', { skipTLSVerify: true })],
        {
          elevation: {
            rules: [
              {
                groups: ['a'],
                clusters: [name],
                maxTier: 'write',
                maxMinutes: 5,
                approvers: ['b'],
              },
            ],
          },
        },
      );
    expect(withRule('prod').elevation.rules).toHaveLength(1);
    expect(withRule('bad').elevation.rules).toHaveLength(1);
    expect(() => withRule('prd')).toThrow('has no cluster named prd');
    expect(() => withRule('prod', { authorization: { mode: 'raw' } })).toThrow(
      'prod is in raw mode',
    );
  });

  it.each([
    [
      [official('a'), official('b')],
      'same credential as the cluster a, the cluster b.',
    ],
    [
      [
        official('a', {
          authProvider: undefined,
          authMetadata: {
            'kubernetes.io/auth-provider': 'serviceAccount',
            retries: 3,
          },
        }),
      ],
      'same credential as the cluster a.',
    ],
    [[], 'fromKubernetesPlugin takes no cluster'],
  ])(
    'warns once of a shared token, or of no cluster (%#)',
    (clusters, warning) => {
      const config = configOf([entry(['*'], { token: 'theirs' })], clusters);
      const logger = mockServices.logger.mock();
      warnAboutSettings(readSettings(config), config, logger);
      expect(logger.warn.mock.calls).toEqual([
        [expect.stringContaining(warning)],
      ]);
    },
  );
});
