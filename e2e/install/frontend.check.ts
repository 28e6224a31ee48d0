import { expect, Page, test } from '@playwright/test';
import { demo } from '../sharedDemo';

const SERVICE = `${demo.url}/catalog/default/component/checkout`;
const LABEL = 'backstage.io/kubernetes-id: checkout';

const prod = (page: Page) => page.getByRole('region', { name: 'Cluster prod' });
const link = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first();

async function applyConfigMap(page: Page, name: string) {
  await page.getByRole('button', { name: /Cluster/ }).click();
  await page.getByRole('option', { name: /prod/ }).click();
  await page
    .getByRole('textbox', { name: 'Manifest' })
    .fill(
      `apiVersion: v1\nkind: ConfigMap\nmetadata: { name: ${name}, labels: { ${LABEL} } }\n`,
    );
  await page
    .getByRole('region', { name: 'Preview' })
    .getByRole('button', { name: /^Apply/ })
    .click();
  await expect(page.getByText('Applied to prod')).toBeVisible();
  expect(
    await demo.admin('edge').kubectl(['get', 'cm', '-n=shop', '-o=name']),
  ).toContain(`configmap/${name}\n`);
}

test('the new frontend system finds the tabs, which show workloads and apply a manifest', async ({
  page,
}) => {
  await page.goto(SERVICE);
  await link(page, 'Workloads').click();
  await expect(prod(page)).toContainText('checkout-worker');
  await page.screenshot({ path: test.info().outputPath('workloads.png') });

  await link(page, 'Apply YAML').click();
  await applyConfigMap(page, 'from-new');
});

test('the official Kubernetes and signals plugins work beside it', async ({
  page,
}) => {
  await page.goto(`${SERVICE}/kubernetes`);
  await page.getByRole('button', { name: /^official/ }).click();
  await expect(page.getByText('checkout-worker').first()).toBeVisible();

  // Both plugins have a WebSocket on the one backend.
  await link(page, 'Workloads').click();
  await expect(prod(page)).toContainText('checkout-worker');
  const signal = page.getByText(/^Signal \d+$/);
  await expect(signal).not.toHaveText(await signal.innerText());
});

test('the legacy frontend system has every screen through /legacy', async ({
  page,
}) => {
  const openTab = (name: string) =>
    page.getByRole('tab', { name, exact: true }).click();
  const shoot = (name: string) =>
    page.screenshot({ path: test.info().outputPath(`${name}.png`) });
  await page.addInitScript(() => localStorage.setItem('legacy', 'true'));

  await page.goto(SERVICE);
  await expect(page.getByText('The legacy overview')).toBeVisible();
  await link(page, 'See workloads').click();
  await expect(page).toHaveURL(`${SERVICE}/workloads`);
  await expect(prod(page)).toContainText('checkout-worker');
  await expect(page.getByRole('tab', { name: 'Cluster' })).toBeHidden();
  await shoot('workloads');

  await openTab('Logs');
  await expect(page.getByRole('log')).toContainText('/healthz');
  await shoot('logs');
  await openTab('Apply YAML');
  await applyConfigMap(page, 'from-legacy');
  await shoot('apply');
  await openTab('Helm');
  await expect(page.getByRole('row', { name: /checkout/ })).toContainText(
    '1.6.0',
  );
  await openTab('Audit');
  await expect(
    page.getByRole('region', { name: 'Audit history' }),
  ).toContainText('from-legacy');

  await page.goto(`${demo.url}/catalog/default/resource/prod/cluster`);
  await expect(link(page, 'Pod checkout-cache-0')).toBeVisible();
  await page.goto(`${demo.url}/periscope`);
  await expect(prod(page)).toBeVisible();
  await shoot('page');
  await prod(page)
    .getByRole('link', { name: /Your tier: write/ })
    .click();
  await expect(page).toHaveURL(`${demo.url}/periscope/clusters/prod/access`);
  await expect(page.getByText(/engineering/).first()).toBeVisible();
  await shoot('access');
});
