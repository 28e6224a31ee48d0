import { expect, Page, test } from '@playwright/test';
import { readFile } from 'node:fs/promises';
import { Frontend, serveFrontend } from './serveFrontend';
import { demo, openRecords, openTab, seriousAxeFindings } from './sharedDemo';
import { cluster, dialog, press } from './workloadsPage';

/** What `@backstage/create-app` writes for `backend.csp.connect-src`. */
const STOCK_SOURCES = "'self' http: https:";
const SOCKET_ORIGIN = demo.url.replace('http', 'ws');
const ADVICE = `add ${SOCKET_ORIGIN} to backend.csp.connect-src`;

let frontend: Frontend;
test.afterEach(() => frontend.close());

async function openWorkloads(page: Page, role: string, connectSrc: string) {
  frontend = await serveFrontend({ connectSrc });
  await page.goto(
    `${frontend.url}/catalog/default/component/checkout/workloads`,
  );
  await page.getByRole('button', { name: role, exact: true }).click();
  await expect(cluster(page)).toContainText('2/2 ready');
}

async function openShell(page: Page) {
  await cluster(page)
    .getByRole('link', { name: /^Pod checkout-\w{6,10}-\w{5}$/ })
    .first()
    .click();
  await press(page, 'Shell');
}

async function downloaded(page: Page, start: () => Promise<void>) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    start(),
  ]);
  return readFile(await download.path(), 'utf8');
}

test('on another origin with the stock policy, live views, logs and shells name connect-src', async ({
  page,
}) => {
  await openWorkloads(page, 'writer', STOCK_SOURCES);
  await expect(page.getByText(ADVICE)).toBeVisible();
  await expect(page.getByText('No live connection')).toBeVisible();
  expect(await seriousAxeFindings(page, '[role="note"]')).toEqual([]);

  await openShell(page);
  await expect(dialog(page).getByRole('alert')).toContainText(ADVICE);
  await expect(dialog(page)).not.toContainText('proxy');

  // A new page has not yet seen the policy block anything.
  await page.goto(`${frontend.url}/catalog/default/component/checkout/logs`);
  await expect(page.getByText(ADVICE)).toBeVisible();
  await expect(page.getByText('Following', { exact: true })).toBeVisible();
  await expect(page.getByText('/healthz').last()).toBeVisible();
});

test('with the advised source added, Workloads is live and a shell opens', async ({
  page,
}) => {
  await openWorkloads(page, 'writer', `${STOCK_SOURCES} ${SOCKET_ORIGIN}`);
  await expect(page.getByText('Live', { exact: true })).toBeVisible();
  await openShell(page);
  await expect(dialog(page)).toContainText('Running bash');
  await expect(page.getByText('connect-src')).toHaveCount(0);
});

test('a socket that something else drops is not blamed on the policy', async ({
  page,
}) => {
  await page.routeWebSocket(/periscope/, socket => socket.close());
  await openWorkloads(page, 'writer', `${STOCK_SOURCES} ${SOCKET_ORIGIN}`);
  await expect(page.getByText('No live connection')).toBeVisible();
  await openShell(page);
  await expect(dialog(page).getByRole('alert')).toContainText('a proxy');
  await expect(page.getByText('connect-src')).toHaveCount(0);
});

test('downloads, a dry run and error messages work across origins', async ({
  page,
}) => {
  const click = (name: string) =>
    page.getByRole('button', { name, exact: true }).click();
  await openWorkloads(page, 'writer', STOCK_SOURCES);

  await openTab(page, 'Logs');
  expect(await downloaded(page, () => click('Download'))).toContain(
    'staging/shop/checkout-',
  );

  await openRecords(page);
  await click('Export');
  expect(
    await downloaded(page, () =>
      page.getByRole('menuitem', { name: 'NDJSON' }).click(),
    ),
  ).toContain('"verb":"logs"');

  await openTab(page, 'Apply YAML');
  await page.getByRole('button', { name: /Cluster/ }).click();
  await page.getByRole('option', { name: /staging/ }).click();
  await page
    .getByRole('textbox', { name: 'Manifest' })
    .fill('{ apiVersion: v1, kind: ConfigMap, metadata: { name: afar } }');
  await click('Dry run');
  await expect(page.getByRole('region', { name: 'Preview' })).toContainText(
    '1 document passed the checks',
  );

  await page.goto(
    `${frontend.url}/catalog/default/component/checkout/workloads?cluster=staging&object=Pod/shop/absent`,
  );
  await expect(dialog(page).getByRole('alert')).toContainText('absent');
});
