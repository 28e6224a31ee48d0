import { expect, Page, test } from '@playwright/test';
import {
  demo,
  open,
  openRecords,
  openTab,
  seriousAxeFindings,
} from './sharedDemo';

const PASSWORD = 'demo-only-password';
const RELEASE = 'checkout/helm?cluster=staging&release=shop/checkout';

const view = (page: Page, name: string) =>
  page.getByRole('tab', { name }).click();
const changesTo = (page: Page, title: string) =>
  page.getByRole('group', { name: `Changes to ${title}`, exact: true });

async function choose(page: Page, select: RegExp, option: string) {
  await page.getByRole('button', { name: select }).click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

test('writer opens the release, diffs revisions 1 and 3, reveals, and finds that in Audit', async ({
  page,
}) => {
  const answers: Array<Promise<string>> = [];
  page.on('response', response => {
    if (response.url().includes('/api/periscope/')) {
      answers.push(response.text().catch(() => ''));
    }
  });
  await open(page, 'writer');
  await openTab(page, 'Helm');
  await expect(page.getByRole('row', { name: /checkout/ })).toContainText(
    'Known from labels only',
  );
  await page
    .getByRole('link', { name: 'Revision 3, deployed: checkout on staging' })
    .click();
  await expect(
    page.getByRole('row', { name: /checkout-worker/ }),
  ).toContainText('0/1 ready');

  await view(page, 'Compare');
  await choose(page, /Compare revision 3 with/, 'Revision 1');
  await expect(changesTo(page, 'Values, as supplied')).toContainText(
    /-replicas: 1.*\+replicas: 2/,
  );
  await expect(changesTo(page, 'Deployment checkout')).toContainText(
    /-\s+image: shop\/checkout-web:1.4.0\+\s+image: shop\/checkout-web:1.6.0/,
  );
  for (const [name, block] of [
    ['Manifest', 'Manifest'],
    ['Notes', 'Notes'],
    ['Hooks', 'Pod checkout-smoke-test'],
    ['Values', "With the chart's defaults"],
  ]) {
    await view(page, name);
    await expect(page.getByRole('group', { name: block })).toContainText(
      '<hidden>',
    );
  }
  expect((await Promise.all(answers)).join()).not.toMatch(
    new RegExp(`${PASSWORD}|${btoa(PASSWORD)}`),
  );

  await page.getByRole('button', { name: 'Reveal secrets' }).click();
  await expect(page.getByText(`password: ${PASSWORD}`)).toBeVisible();
  await page.reload();
  await expect(page.getByText('password: <hidden>')).toBeVisible();

  await openRecords(page);
  const reveals = page
    .getByRole('row')
    .filter({ hasText: 'reveal' })
    .filter({ hasText: 'HelmRelease' });
  await expect(reveals).toHaveText([
    /writer.*reveal\s*revision 3.*checkout.*staging.*Success/,
  ]);
});

test('reader gets what the labels tell, and the explanation', async ({
  page,
}) => {
  await open(page, 'reader', 'checkout/helm');
  const releases = page.getByRole('region', { name: 'Helm releases' });
  await expect(releases.getByRole('row', { name: /checkout/ })).toContainText(
    /Known from labels only.*checkout 1.5.0.*checkout 1.6.0/,
  );
  await expect(releases).toContainText('you may not list Secrets in shop');
  await expect(releases).toContainText(
    'it would expose every Secret in shop: RBAC has no label selectors',
  );

  await page.goto(`${demo.url}/catalog/default/component/${RELEASE}`);
  await expect(page.getByRole('alert')).toContainText(
    'you may not list Secrets in shop',
  );
});

test('a version that differs stands out, and the clusters can be compared', async ({
  page,
}) => {
  await open(page, 'admin', 'checkout/helm');
  await expect(page.getByText('Versions differ')).toBeVisible();
  await expect(page.locator('mark')).toHaveText([
    'checkout 1.5.0',
    '1.5.0',
    'checkout 1.6.0',
    '1.6.0',
  ]);
  await page.getByRole('link', { name: /checkout on staging/ }).click();
  await view(page, 'Compare');
  await choose(page, /Compare revision 3 with/, 'The latest on prod');
  await expect(changesTo(page, 'Values, as supplied')).toContainText(
    '-  web: shop/checkout-web:1.5.0+  web: shop/checkout-web:1.6.0',
  );
});

test('drift is shown, and an object links to Workloads', async ({ page }) => {
  const reschedule = (schedule: string) =>
    demo
      .admin('staging')
      .kubectl([
        'patch',
        'cronjob/checkout-report',
        '-n',
        'shop',
        '-p',
        JSON.stringify({ spec: { schedule } }),
      ]);
  // The tests of Apply YAML change it too.
  await reschedule('0 * * * *');
  await open(page, 'writer', RELEASE);
  const row = page.getByRole('row', { name: /checkout-report/ });
  await expect(row).toContainText('In sync');
  await reschedule('5 * * * *');
  await page.getByRole('button', { name: 'Check again' }).click();
  await expect(row).toContainText(
    /Drifted.*spec.schedule.*0 \* \* \* \*.*5 \* \* \* \*.*kubectl-patch/,
  );
  await reschedule('0 * * * *');

  await page
    .getByRole('link', {
      name: 'checkout-cache: this StatefulSet in Workloads',
    })
    .click();
  await expect(page.getByRole('dialog')).toContainText(
    /StatefulSet checkout-cache.*in shop on staging/,
  );
});

test('the rollback command is ready to copy', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await open(page, 'writer', `${RELEASE}&view=history`);
  await page.getByRole('button', { name: 'Roll back to revision 2' }).click();
  await page.getByRole('button', { name: 'Copy the command' }).click();
  expect(await page.evaluate(() => window.navigator.clipboard.readText())).toBe(
    'helm rollback checkout 2 --namespace shop',
  );
  await page.getByRole('link', { name: 'See what would change' }).click();
  await expect(changesTo(page, 'Values, as supplied')).toContainText(
    '-currency: USD',
  );
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`the Helm tab has no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'writer', 'checkout/helm');
    const link = page.getByRole('link', { name: /checkout on staging/ });
    await link.waitFor();
    expect(
      await seriousAxeFindings(page, '[aria-label="Helm releases"]'),
    ).toEqual([]);
    await link.click();
    for (const name of ['Objects', 'Values', 'History', 'Compare']) {
      await view(page, name);
      await page.getByRole('tabpanel').locator('table, pre').first().waitFor();
      expect(
        await seriousAxeFindings(page, '[aria-label="Release checkout"]'),
      ).toEqual([]);
    }
  });
}
