import { expect, Page, test } from '@playwright/test';
import {
  demo,
  open,
  openInNewContext,
  openTab,
  seriousAxeFindings,
} from './sharedDemo';

const DRAWER = 'checkout/workloads?cluster=prod&object=StatefulSet/shop/stuck';
const REASON = 'The cache is <b>stuck</b> after the failover';

const dialog = (page: Page) => page.getByRole('dialog').last();
const button = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true });
const section = (page: Page, name: string) =>
  page.getByRole('region', { name, exact: true });
// Behind a drawer, the page has no roles.
const prod = (page: Page) => page.locator('[aria-label="Cluster prod"]');
const requestButton = (page: Page) =>
  page.getByRole('button', { name: 'Request access to prod' });
const call = (role: string, path: string, body?: object) =>
  demo.call(role, `periscope/${path}`, body);
const kubectl = (line: string) =>
  demo.admin('prod').kubectl([...line.split(' '), '--namespace=shop']);
const request = (tier: string) => ({
  cluster: 'prod',
  tier,
  seconds: 1800,
  reason: 'Roll back checkout, which drops orders since 1.5.0',
});

async function sendRequest(page: Page) {
  await dialog(page)
    .getByText(/^write:/)
    .click();
  await expect(button(page, 'Send request')).toBeDisabled();
  await dialog(page).getByRole('textbox', { name: 'Reason' }).fill(REASON);
  expect.soft(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);
  await button(page, 'Send request').click();
  await expect(
    page.getByText('is waiting for an approver').last(),
  ).toBeVisible();
}

test.beforeAll(() =>
  demo.admin('prod').apply({
    apiVersion: 'apps/v1',
    kind: 'StatefulSet',
    metadata: { name: 'stuck', namespace: 'shop' },
    spec: {
      replicas: 0,
      selector: { matchLabels: { app: 'stuck' } },
      template: {
        metadata: { labels: { app: 'stuck' } },
        spec: { containers: [{ name: 'idle', image: 'idle:1' }] },
      },
    },
  }),
);
test.afterAll(() => kubectl('delete statefulset/stuck'));

// Other specs expect every user to have their own tier.
test.afterEach(async () => {
  for (const { id, state } of (await call('admin', 'borrow')).json.others) {
    await call(
      'admin',
      `borrow/grants/${id}/${state === 'active' ? 'revoke' : 'refuse'}`,
      {},
    );
  }
});

test('writer requests access, admin approves, writer acts, and the grant expires, with no reload', async ({
  page,
  browser,
}) => {
  await open(page, 'writer', DRAWER);
  await expect(button(page, 'Restart')).toBeDisabled();
  await button(page, 'Request access to prod').click();
  await expect(dialog(page).getByRole('radio')).toHaveCount(2);
  await sendRequest(page);

  const admin = await openInNewContext(
    browser,
    'admin',
    '/notifications',
    'dark',
  );
  await admin
    .getByRole('link', { name: 'writer asks for write on prod' })
    .click();
  const toDecide = section(admin, 'For you to decide');
  await expect(toDecide).toContainText(REASON);
  expect.soft(await seriousAxeFindings(admin, '[role="region"]')).toEqual([]);
  await toDecide.getByRole('button', { name: 'Approve' }).click();
  await button(admin, 'Approve').click();

  await button(page, 'Restart').click();
  await expect(dialog(page)).toContainText('Restart stuck on prod?');
  await button(page, 'Restart').click();
  await expect(prod(page)).toContainText(
    /Your tier: write \(temporary, 0:\d\d left\)/,
  );
  const timer = prod(page).locator('[role="timer"]');
  await expect(timer).not.toHaveText(await timer.innerText());

  await expect(prod(page)).toContainText('Your tier: read');
  await expect(button(page, 'Restart')).toBeDisabled();
  await expect(button(page, 'Request access to prod')).toBeVisible();

  expect(await kubectl('get statefulset/stuck --output=yaml')).toContain(
    'restartedAt',
  );

  const earlier = section(admin, 'Earlier');
  await expect(earlier).toContainText(/Expired.*Approved by admin/);
  await earlier.getByRole('link', { name: 'Records' }).click();
  await expect(
    admin.getByRole('link', { name: /^Details of borrow-approve/ }),
  ).toBeVisible();
  await admin.getByRole('link', { name: /^Details of restart/ }).click();
  const grant = new URL(admin.url()).searchParams.get('grant');
  await expect(dialog(admin)).toContainText(`Grant${grant}`);
  await admin.context().close();
  await expect
    .poll(async () =>
      (await call('auditor', `audit?grant=${grant}`)).json.items
        .map(({ verb }) => verb)
        .filter(verb => verb !== 'logs' && verb !== 'borrow-expire'),
    )
    .toEqual(['restart', 'borrow-approve', 'borrow-ask']);
});

test('self-approval, a tier above the limit and a second decision are rejected', async ({
  browser,
}) => {
  expect(
    await call('writer', 'borrow/grants', request('maintain')),
  ).toMatchObject({
    status: 403,
    json: {
      error: { message: expect.stringContaining('up to write on prod') },
    },
  });
  // Viewers approve each other's requests here.
  const { id } = (await call('reader', 'borrow/grants', request('write'))).json;
  const reader = await openInNewContext(
    browser,
    'reader',
    '/periscope/borrow',
    'light',
  );
  await expect(
    section(reader, 'Yours').getByRole('row').getByRole('button'),
  ).toHaveText(['Withdraw']);
  expect(await call('reader', `borrow/grants/${id}/approve`, {})).toMatchObject(
    {
      status: 403,
      json: {
        error: { message: expect.stringContaining('your own request') },
      },
    },
  );
  await reader.context().close();

  const admin = await openInNewContext(browser, 'admin', '/periscope', 'light');
  await admin
    .getByRole('link', { name: 'Temporary access (1 to decide)' })
    .click();
  await admin.getByRole('button', { name: 'Approve' }).click();
  await call('admin', `borrow/grants/${id}/refuse`, { note: 'Use staging' });
  await button(admin, 'Approve').click();
  await expect(dialog(admin).getByRole('alert')).toContainText(
    'has already been denied',
  );
  await button(admin, 'Cancel').click();
  await expect(section(admin, 'Earlier')).toContainText(/Denied.*Use staging/);
  await admin.context().close();
});

test('reader requests access from the Helm tab, may then apply, and ends the grant', async ({
  browser,
}) => {
  const page = await openInNewContext(
    browser,
    'reader',
    '/catalog/default/component/checkout/helm',
    'dark',
  );
  await requestButton(page).click();
  await sendRequest(page);

  await openTab(page, 'Apply YAML');
  await page.getByRole('button', { name: /Choose a cluster/ }).click();
  await page.getByRole('option', { name: /prod/i }).click();
  await page
    .getByRole('textbox', { name: 'Manifest' })
    .fill('{ apiVersion: v1, kind: ConfigMap, metadata: { name: granted } }');
  const preview = section(page, 'Preview');
  await expect(preview).toContainText('is waiting for an approver');
  await preview.getByRole('button', { name: 'Dry run' }).click();
  await expect(preview.getByRole('alert')).toBeVisible();
  const apply = preview.getByRole('button', { name: 'Apply to prod' });
  await expect(apply).toBeDisabled();
  const [{ id }] = (await call('admin', 'borrow')).json.others;
  await call('admin', `borrow/grants/${id}/approve`, {});
  await expect(apply).toBeEnabled();

  await page.getByRole('link', { name: 'Periscope', exact: true }).click();
  await expect(prod(page)).toContainText(/temporary, 59:\d\d left/);
  expect
    .soft(await seriousAxeFindings(page, '[aria-label="Cluster prod"]'))
    .toEqual([]);
  await page.getByRole('link', { name: 'Temporary access' }).click();
  await page.getByRole('button', { name: 'End access' }).click();
  await button(page, 'End access').click();
  await expect(section(page, 'Earlier')).toContainText('Ended');
  await page.getByRole('link', { name: 'All clusters' }).click();
  await expect(prod(page)).toContainText('Your tier: read');
  await page.context().close();
});
