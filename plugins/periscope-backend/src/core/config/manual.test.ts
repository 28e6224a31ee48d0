import { mockServices } from '@backstage/backend-test-utils';
import { CertificateAuthority, repoPath } from '@periscope/sandbox';
import { loadAll } from 'js-yaml';
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings } from './readSettings';

const SERVER = 'https://prod.example.com';
const PAGES = [
  'README.md',
  ...readdirSync(repoPath('docs'), { recursive: true, encoding: 'utf8' })
    .filter(name => name.endsWith('.md'))
    .map(name => `docs/${name}`),
];
const samples = PAGES.flatMap(page =>
  [...readFileSync(repoPath(page), 'utf8').matchAll(/```yaml\n(.*?)```/gs)]
    .flatMap(([, yaml]) => loadAll(yaml.replace('${PROD_SERVER}', SERVER)))
    .filter(sample => sample.periscope)
    .map(({ periscope }) => [page, periscope]),
);

describe("the manual's samples of app-config", () => {
  const dir = mkdtempSync(join(tmpdir(), 'periscope-manual-'));
  const { env } = process;

  beforeAll(async () => {
    const files = {
      tokenFile: 'token',
      caFile: (await CertificateAuthority.create('cluster')).cert,
      kubeconfigFile: JSON.stringify({
        clusters: [{ name: 'gke', cluster: { server: SERVER } }],
        users: [{ name: 'gke', user: { token: 'token' } }],
        contexts: [{ name: 'gke', context: { cluster: 'gke', user: 'gke' } }],
      }),
    };
    for (const [key, content] of Object.entries(files)) {
      writeFileSync(join(dir, key), content);
    }
    process.env = {
      ...env,
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: '443',
    };
  });
  afterAll(() => {
    process.env = env;
    rmSync(dir, { recursive: true });
  });

  /** The files that a sample names, or that a pod has, are not on this machine. */
  function withLocalFiles(key, value) {
    if (value?.backend === 'in-cluster') {
      return { ...value, tokenFile: '', caFile: '' };
    }
    return key.endsWith('File') ? join(dir, key) : value;
  }

  it('are found', () => {
    expect(samples.length).toBeGreaterThan(5);
  });

  it.each(samples)('are accepted: %s (%#)', (_, sample) => {
    // A sample of one feature leaves out the mode and the cluster that it builds on.
    const periscope = {
      authorization: { mode: 'tier' },
      ...(sample.elevation && {
        clusters: [{ name: 'prod', backend: 'agent' }],
      }),
      ...JSON.parse(JSON.stringify(sample, withLocalFiles)),
    };
    const clusters = ['prod', 'staging'].map(name => ({
      name,
      url: `${SERVER}/${name}`,
    }));
    const kubernetes = {
      clusterLocatorMethods: [{ type: 'config', clusters }],
    };
    const config = mockServices.rootConfig({ data: { periscope, kubernetes } });
    expect(readSettings(config).skippedClusters).toEqual([]);
  });
});
