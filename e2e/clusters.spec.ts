import { expect, test } from '@playwright/test';
import { demo, openTab, seriousAxeFindings } from './sharedDemo';

async function signIn(page, role: string, path: string) {
  await page.goto(demo.url + path);
  await page.getByRole('button', { name: role, exact: true }).click();
}

test('admin goes from the sidebar to a cluster, any kind in it, and its releases', async ({
  page,
}) => {
  await signIn(page, 'admin', '/');
  await openTab(page, 'Periscope');
  const staging = page.getByRole('region', { name: 'Cluster staging' });
  await expect(staging).toContainText(
    /Your tier: admin.*Kubernetes v1\.\d+.*of \d+ pods failing/,
  );
  await staging.getByRole('button', { name: 'Check connection' }).click();
  await expect(staging).toContainText('The shipped roles are up to date: Yes');
  expect(await seriousAxeFindings(page, '[aria-label^="Cluster "]')).toEqual(
    [],
  );

  await staging.getByRole('link', { name: 'Staging' }).click();
  await expect(
    page.getByRole('link', { name: 'Pod checkout-cache-0' }),
  ).toBeVisible();
  await page.getByRole('button', { name: /Kind$/ }).first().click();
  await page.getByRole('option', { name: 'Node', exact: true }).click();
  await page.getByRole('link', { name: 'Node staging-node-1' }).click();
  await expect(page.getByRole('dialog')).toContainText(/Conditions.*Ready/);
  await page.keyboard.press('Escape');

  await openTab(page, 'Helm releases');
  await page.getByRole('link', { name: 'periscope-rbac' }).click();
  await expect(
    page.getByRole('region', { name: 'Release periscope-rbac' }),
  ).toContainText('in sync');
  await openTab(page, 'Apply YAML');
  await expect(page.getByRole('textbox', { name: 'Manifest' })).toBeVisible();
});

test("a cluster's entity has the same as a tab, and says what a tier may not list", async ({
  page,
}) => {
  await signIn(
    page,
    'reader',
    '/catalog/default/resource/prod/cluster?kind=Deployment.apps&namespace=shop',
  );
  await expect(page.getByRole('rowheader')).toContainText([
    'checkout',
    'checkout-worker',
  ]);
  await page.goto(
    `${demo.url}/catalog/default/resource/prod/cluster?kind=Secret`,
  );
  await expect(
    page.getByRole('region', { name: 'Cluster prod' }),
  ).toContainText('may not list secrets across the cluster');
});
