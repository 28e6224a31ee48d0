import { capture, YarnLock } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { demo } from '../sharedDemo';
import { portal, portalEnv } from './lane';

const manifestOf = (name: string) =>
  JSON.parse(
    readFileSync(
      join(portal, 'node_modules/@periscope', name, 'package.json'),
      'utf8',
    ),
  );

test('each package has its licence, README and report, and no sources', () => {
  const scope = join(portal, 'node_modules/@periscope');
  expect(readdirSync(scope)).toHaveLength(5);
  for (const name of readdirSync(scope)) {
    const files = readdirSync(join(scope, name));
    const report = name === 'cli' ? 'cli-report.md' : 'report.api.md';
    expect(files).toEqual(
      expect.arrayContaining(['LICENSE', 'README.md', 'dist', report]),
    );
    expect(files).not.toContain('src');
  }
});

test("the packages are packed as Backstage's own are", () => {
  expect(manifestOf('plugin-periscope')).toMatchObject({
    backstage: { features: { '.': '@backstage/FrontendPlugin' } },
    keywords: expect.arrayContaining(['backstage', 'kubernetes']),
  });
  expect(manifestOf('plugin-periscope-backend')).toMatchObject({
    backstage: { features: { '.': '@backstage/BackendFeature' } },
    configSchema: 'config.schema.json',
  });
});

test('the portal keeps its own Backstage packages, and gets no second copy of one', async () => {
  const before = await YarnLock.read(join(demo.stateDir, 'before'));
  const after = await YarnLock.read(portal);
  const had = [
    ...new Set(before.dependenciesIn('@backstage').map(({ name }) => name)),
  ];
  const versionsIn = lock =>
    had.map(name => `${name} ${lock.versionsOf(name)}`);
  expect(had.length).toBeGreaterThan(50);
  expect(versionsIn(after)).toEqual(versionsIn(before));
});

test('the packed schema hides tokens and keys', async () => {
  const printed = await capture(
    'yarn',
    ['backstage-cli', 'config:print', '--lax'],
    {
      cwd: portal,
      env: {
        ...portalEnv,
        APP_CONFIG_periscope_audit_key: 'marker-1',
        APP_CONFIG_periscope_clusters:
          '[{"name":"a","backend":"token","token":"marker-2"}]',
      },
    },
  );
  expect(printed).toContain('backend: token');
  expect(printed).not.toContain('marker-');
});

test("the portal's config is held to the packed schema", async () => {
  await expect(
    capture('yarn', ['backstage-cli', 'config:check', '--strict'], {
      cwd: portal,
      env: {
        ...portalEnv,
        APP_CONFIG_periscope_authorization_mode: 'everybody',
      },
    }),
  ).rejects.toThrow('/periscope/authorization/mode');
});

test('a large body in JSON reaches the cluster, and the packed worker threads read it', async () => {
  const path =
    'periscope/clusters/prod/proxy/api/v1/namespaces/shop/configmaps';
  const body = {
    metadata: { name: 'large' },
    data: { a: 'x'.repeat(500_000) },
  };
  expect((await demo.call('writer', path, body)).status).toBe(201);
  const { json } = await demo.call('writer', 'periscope/audit?verb=create');
  expect(json.items).toMatchObject([{ name: 'large', outcome: 'success' }]);
});

test('the packed command takes kubectl through the packed agent, as the user', async () => {
  const run = 'periscope run --cluster edge -- kubectl auth whoami';
  expect(
    await capture('yarn', run.split(' '), {
      cwd: portal,
      env: {
        ...portalEnv,
        PERISCOPE_URL: demo.url,
        PERISCOPE_TOKEN: await demo.tokenOf('writer'),
      },
    }),
  ).toMatch(/user:default\/writer.*periscope-tier:write/s);
});
