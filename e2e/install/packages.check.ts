import { capture } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { demo } from '../sharedDemo';

const portal = join(demo.stateDir, 'portal');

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

test("the portal's config is held to the packed schema", async () => {
  await expect(
    capture('yarn', ['backstage-cli', 'config:check', '--strict'], {
      cwd: portal,
      env: { APP_CONFIG_periscope_authorization_mode: 'everybody' },
    }),
  ).rejects.toThrow('/periscope/authorization/mode');
});

test('the packed command takes kubectl through the packed agent, as the person', async () => {
  const run = 'periscope run --cluster edge -- kubectl auth whoami';
  expect(
    await capture('yarn', run.split(' '), {
      cwd: portal,
      env: {
        PERISCOPE_URL: demo.url,
        PERISCOPE_TOKEN: await demo.tokenOf('writer'),
      },
    }),
  ).toMatch(/user:default\/writer.*periscope-tier:write/s);
});
