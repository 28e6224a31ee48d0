import { Demo, repoPath } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { demo, open, openTab, seriousAxeFindings } from './sharedDemo';

test('triager restarts a workload, and is denied an edit', async ({ page }) => {
  await open(page, 'triager');
  await page
    .getByRole('region', { name: 'Cluster staging' })
    .getByRole('button', { name: 'Restart StatefulSet checkout-cache' })
    .click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: 'Restart', exact: true })
    .click();
  await expect(page.getByRole('dialog')).toBeHidden();
  const { json } = await demo.call(
    'triager',
    'periscope/audit?actor=triager&verb=restart',
  );
  expect(json.items).toMatchObject([
    { verb: 'restart', tier: 'triage', outcome: 'success' },
  ]);

  const edit = await demo.call(
    'triager',
    'periscope/clusters/staging/apply?namespace=shop',
    {
      apiVersion: 'apps/v1',
      kind: 'Deployment',
      metadata: { name: 'checkout', labels: { added: 'yes' } },
    },
  );
  expect(edit.json.documents).toMatchObject([
    {
      state: 'denied',
      message: expect.stringContaining('change nothing else'),
    },
  ]);
});

test('a missing binding is found by the connection check on the affected tab', async ({
  page,
}) => {
  const prod = demo.admin('prod');
  const binding = await prod.kubectl([
    'get',
    'clusterrolebinding/periscope-tier-triage',
    '--output=json',
  ]);
  await prod.kubectl(['delete', 'clusterrolebinding/periscope-tier-triage']);
  try {
    await open(page, 'triager');
    await expect(
      page.getByRole('list', { name: 'Connection check of prod' }),
    ).toContainText(
      /The triage tier is not bound in shop.*Fix: Upgrade the periscope-rbac chart/,
    );
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      await page.reload();
      await page
        .getByRole('list', { name: 'Connection check of prod' })
        .waitFor();
      expect(
        await seriousAxeFindings(page, '[aria-label="Cluster prod"]'),
      ).toEqual([]);
    }
    await openTab(page, 'Helm');
    await expect(
      page.getByRole('region', { name: 'Helm releases' }),
    ).toContainText('The triage tier is not bound in shop');
  } finally {
    await prod.kubectl(['create', '--filename=-'], binding);
  }
});

test('shared mode warns on each tab, and in the log', async ({ page }) => {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-shared-'));
  await writeFile(
    join(dir, 'shared.yaml'),
    'periscope: { authorization: { mode: shared } }',
  );
  const {
    demo: shared,
    program,
    ready,
  } = await Demo.launch([`--config=${join(dir, 'shared.yaml')}`]);
  try {
    await ready();
    await shared
      .admin('staging')
      .helm([
        'upgrade',
        'periscope-rbac',
        repoPath('charts/periscope-rbac'),
        '--namespace=periscope',
        '--reuse-values',
        '--set=mode=shared',
      ]);
    await page.goto(
      `${shared.url}/catalog/default/component/checkout/workloads`,
    );
    await page.getByRole('button', { name: 'outsider', exact: true }).click();
    await expect(
      page.getByRole('region', { name: 'Cluster staging' }),
    ).toContainText(/Shared identity.*2\/2 ready/);
    await expect(
      page.getByText('prod and staging cannot tell users apart'),
    ).toBeVisible();
    // Its chart is still in tier mode.
    await expect(
      page.getByRole('list', { name: 'Connection check of prod' }),
    ).toContainText('set periscope.authorization.mode to tier');

    await openTab(page, 'Helm');
    await expect(
      page.getByRole('region', { name: 'Helm releases' }),
    ).toBeVisible();
    await expect(page.getByText('cannot tell users apart')).toBeVisible();
    await openTab(page, 'Apply YAML');
    await page.getByRole('button', { name: /Choose a cluster/ }).click();
    await page
      .getByRole('option', { name: 'staging (shared identity)' })
      .click();
    await expect(
      page.getByText('staging cannot tell users apart'),
    ).toBeVisible();
    expect(
      await readFile(join(shared.stateDir, 'portal.log'), 'utf8'),
    ).toContain('Periscope is in shared mode');
  } finally {
    await program.stop();
    await Promise.all([shared.removeFiles(), rm(dir, { recursive: true })]);
  }
});
