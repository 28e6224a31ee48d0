import { printYaml } from '@periscope/plugin-periscope-common';
import * as fc from 'fast-check';
import { encodeRelease, releaseJson } from '../../../__testUtils__/helm';
import { namesSecret } from '../../../core/kubernetes/masking/namesSecret';
import { describeRelease } from '../describeRelease';
import { diffReleases } from '../diffReleases';
import { openRelease } from '../OpenRelease';
import { decodeRelease } from '../storage/decodeRelease';

const b64 = (text: string) => Buffer.from(text).toString('base64');
const secret = (fields: object) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name: 's' },
  ...fields,
});
const configMap = (data: object) => ({
  apiVersion: 'v1',
  kind: 'ConfigMap',
  metadata: { name: 'c' },
  data,
});

async function opened({ config = {}, objects = [], notes = '' }) {
  const manifest = objects
    .map(
      object =>
        `---\n# Source: app/a.yaml\n${typeof object === 'string' ? object : printYaml(object)}`,
    )
    .join('');
  const release = releaseJson('web', { config, manifest, info: { notes } });
  return openRelease(
    {},
    await decodeRelease(Buffer.from(encodeRelease(release))),
  );
}
const masked = async parts => describeRelease(await opened(parts), false);

describe('masking a release', () => {
  it.each([
    'password',
    'adminPassword',
    'DB_PASS',
    'api-key',
    'APIKey',
    'apikey',
    'tls.key',
    'authToken2',
    'credentials',
    'clientSecret',
  ])('takes %s for the name of a secret', key =>
    expect(namesSecret(key)).toBe(true),
  );

  it.each([
    'keycloak',
    'tokenizer',
    'passthrough',
    'existingSecret',
    'secretName',
    'imagePullSecrets',
    'secretRef',
  ])('does not take %s for one', key => expect(namesSecret(key)).toBe(false));

  it('hides short values in their own place only', async () => {
    const { values, manifest } = await masked({
      config: {
        token: 12,
        credentials: { user: 'bo', list: ['x'] },
        replicas: 12,
        useToken: true,
        password: '',
      },
      objects: [
        secret({ stringData: { a: '12', b: true }, strngData: { c: 'bo' } }),
      ],
    });
    expect(values).toEqual({
      token: '<hidden>',
      credentials: { user: '<hidden>', list: ['<hidden>'] },
      replicas: 12,
      useToken: true,
      password: '',
    });
    expect(manifest).toContain(
      'stringData:\n  a: <hidden>\n  b: <hidden>\nstrngData:\n  c: <hidden>\n',
    );
  });

  it('hides a secret wherever it came from and went to, plain or in base64', async () => {
    const sources = [
      s => ({ config: { db: { password: s } } }),
      s => ({ config: { apiKey: b64(s) } }),
      s => ({ config: { extraEnv: [{ name: 'API_TOKEN', value: s }] } }),
      s => ({ config: { extraObjects: [secret({ stringData: { a: s } })] } }),
      s => ({ objects: [secret({ data: { a: b64(`${s}\n`) } })] }),
      s => ({
        objects: [{ kind: 'List', items: [secret({ stringData: { a: s } })] }],
      }),
      s => ({
        objects: [{ kind: 'SecretList', items: [{ data: { a: b64(s) } }] }],
      }),
      s => ({ objects: [configMap({ PASSWORD: s })] }),
    ];
    const spellings = [
      s => s,
      s => `x${s}y`,
      b64,
      s => b64(`a:${s}`),
      s => b64(`ab:${s}!`),
      s => b64(`u${s}`),
      encodeURIComponent,
    ];
    const text = fc
      .string({
        unit: fc.constantFrom(...'QZ79é😀"\'\\:#%&+/ '),
        minLength: 6,
        maxLength: 20,
      })
      .map(s => `Q${s}9`);
    await fc.assert(
      fc.asyncProperty(
        text,
        fc.constantFrom(...sources),
        fc.constantFrom(...spellings),
        async (value, source, spell) => {
          const { config, objects = [] } = source(value);
          const copy = `before ${spell(value)} after`;
          const shown = await masked({
            config: { ...config, copy },
            objects: [...objects, configMap({ copy })],
            notes: copy,
          });
          const hidden = /^before (x|)<hidden>(y|) after$/;
          expect(shown.values.copy).toMatch(hidden);
          expect(shown.notes).toBe(shown.values.copy);
          expect(shown.manifest).toContain(`copy: ${shown.notes}\n`);
          expect(JSON.stringify(shown)).not.toMatch(/Q[QZ79é]{2}/);
        },
      ),
      { seed: 5, numRuns: 2000 },
    );
  }, 60_000);

  it.each([
    ['a comment', 'kind: Pod # was hunter-22\n'],
    ['a comment that gives a password', 'kind: Pod # password: other-hunter\n'],
    ['a repeated key', 'a: hunter-22\na: 1\n'],
    ['an escape', 'a: "hunter\\x2d22"\n'],
    ['a folded line', 'a: "hunter-\\\n  22"\n'],
    ['a key', 'hunter-22: admin\n'],
    ['a file', 'file: |\n  [db]\n  password = hunter two\n  host = a\n'],
    ['JSON in a string', `file: '{"token":"hunter"}'\n`],
    [
      'a block in a file',
      'file: |\n  privateKey: |\n    hunter\n\n    two\n  host: a\n',
    ],
    [
      'a list in a file',
      'file: |\n  apiKeys:\n  - hunter\n  tokens: [one, two]\n',
    ],
    [
      'a quoted value that looks like a map',
      `file: 'password: "{noop}hunter"'\n`,
    ],
    ['a variable in a string', 'env: |\n  - name: PGPASS\n    value: hunter\n'],
    ['XML', 'file: <db><password>hunter</password></db>\n'],
    ['a flag and its value', 'args: [--password, hunter, "run --token two"]\n'],
    ['a sentence', 'text: "Admin password: Xhunter (change it)"\n'],
    ['a flag', 'args: [--db-password=hunter]\n'],
    ['a URL', 'url: amqp://guest:hunter@mq/\n'],
    ['a document that cannot be read', 'a: [hunter\n'],
  ])('hides one in %s', async (_, document) => {
    const { manifest } = await masked({
      config: { password: 'hunter-22' },
      objects: [document],
    });
    expect(manifest).toMatch(/^---\n# Source: app\/a.yaml\n/);
    expect(manifest).not.toMatch(/hunter|two/);
  });

  it('hides the lines of a key that was indented, and a number as a template prints it', async () => {
    const { notes } = await masked({
      config: {
        sshKey: 'first-line-of-key\nsecond-line-of-key\n',
        password: 987654321,
      },
      notes:
        '  first-line-of-key\n  second-line-of-key\nPIN 9.87654321e+08 or 987654321',
    });
    expect(notes).toBe('  <hidden>\n  <hidden>\nPIN <hidden> or <hidden>');
  });

  it('hides a value that went into a Secret as part of a file', async () => {
    const { values, notes } = await masked({
      config: {
        slack: { url: 'https://hooks.example.com/T0/B1' },
        image: 'shop/web:1',
      },
      objects: [
        secret({
          stringData: {
            'config.yaml': 'to: https://hooks.example.com/T0/B1\nevery: 5m\n',
          },
        }),
      ],
      notes: 'Posts to https://hooks.example.com/T0/B1',
    });
    expect([values, notes]).toEqual([
      { slack: { url: '<hidden>' }, image: 'shop/web:1' },
      'Posts to <hidden>',
    ]);
  });

  it('hides the password of a URL in a Secret, and a value that went into one escaped', async () => {
    const hook = 'https://h.example/x?sig=Ab12Cd34&v=1';
    const stringData = {
      url: 'postgres://app:lettersonly@db/x',
      file: `{"to":"${hook.replace('&', '\\u0026')}"}`,
    };
    const { values, notes } = await masked({
      config: { hook },
      objects: [secret({ stringData })],
      notes: 'Use lettersonly',
    });
    expect([values, notes]).toEqual([{ hook: '<hidden>' }, 'Use <hidden>']);
  });

  it('does not spread the words that popular charts keep under such keys', async () => {
    const notes =
      'kubectl --namespace a get secret -o jsonpath={.data.admin-password} # Always';
    const subchart = { image: { tag: 'v0.9.1' } };
    const shown = await masked({
      config: {
        secretKeys: { adminPasswordKey: 'admin-password' },
        privateKey: { rotationPolicy: 'Always' },
        groupBy: ['namespace'],
        'external-secrets': subchart,
      },
      objects: [
        secret({ stringData: { file: 'group_by: [namespace]' } }),
        'a: "Secret \u2028"\n',
      ],
      notes,
    });
    expect([shown.notes, shown.values['external-secrets']]).toEqual([
      notes,
      subchart,
    ]);
  });

  it('marks a secret that took the value of another', async () => {
    const side = async (db, replicas) => ({
      cluster: 'test',
      release: await opened({
        config: {
          db: { password: db },
          cache: { password: 'hunter-2' },
          replicas,
        },
      }),
    });
    const { values } = await diffReleases(
      await side('hunter-1', 1),
      await side('hunter-2', 2),
      false,
    );
    expect(values).toContain('+  password: <hidden, changed>');
  });

  it('hides all text of a release that is too large to search', async () => {
    const shown = await masked({
      config: { a: 'hunter' },
      notes: 'pw=$('.repeat(4e6),
    });
    expect([shown.values, shown.notes]).toEqual([
      { a: '<hidden>' },
      '<hidden>',
    ]);
  });

  it('hides all text if a Secret cannot be read', async () => {
    const shown = await masked({
      config: { a: 'hunter' },
      objects: ['kind: Secret\ndata: [\n'],
      notes: 'hunter',
    });
    expect([shown.values, shown.notes]).toEqual([
      { a: '<hidden>' },
      '<hidden>',
    ]);
  });

  it('leaves names, labels, references and instructions as they are', async () => {
    const pod = `kind: Pod
metadata: {name: "web", labels: {token: abc}}
spec:
  automountServiceAccountToken: false
  tolerations: [{key: dedicated, operator: Exists}]
  topologySpreadConstraints: [{topologyKey: kubernetes.io/hostname}]
  volumes: [{name: a, secret: {secretName: web-tls, items: [{key: tls.crt, path: a}]}}]
  containers:
    - image: bitnami/sealed-secrets:0.24.0
      env: [{name: PASSWORD, valueFrom: {secretKeyRef: {name: web-db, key: password}}}]
`;
    const crd =
      'kind: CustomResourceDefinition\nspec: {properties: {token: {type: string}}}\n';
    const notes =
      'Get the password: kubectl get secret web\n  export TOKEN=$(kubectl create token web)\n';
    const shown = await masked({ objects: [pod, crd], notes });
    expect([shown.manifest, shown.notes]).toEqual([
      [pod, crd].map(text => `---\n# Source: app/a.yaml\n${text}`).join(''),
      notes,
    ]);

    const named = {
      ...configMap({ db: 'checkout' }),
      metadata: { name: 'checkout', labels: { app: 'checkout' } },
    };
    const { manifest } = await masked({
      objects: [secret({ stringData: { db: 'checkout' } }), named],
    });
    expect(manifest).toContain(
      'name: checkout\n  labels:\n    app: checkout\ndata:\n  db: <hidden>',
    );
  });

  it("hides each side's secrets on both sides of a diff, and shows that two were swapped", async () => {
    const side = async config => ({
      cluster: 'test',
      release: await opened({ config }),
    });
    const { values } = await diffReleases(
      await side({ aKey: 'hunter-1', bKey: 'hunter-2', note: 'hunter-3' }),
      await side({ aKey: 'hunter-2', bKey: 'hunter-1', cKey: 'hunter-3' }),
      false,
    );
    expect(values).not.toContain('hunter');
    expect(values).toContain(
      '+aKey: <hidden, changed>\n+bKey: <hidden, changed>',
    );
  });
});
