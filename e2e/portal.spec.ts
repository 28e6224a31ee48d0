import { readApiAuditLog } from '@periscope/sandbox';
import { expect, Page, test } from '@playwright/test';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  demo,
  open,
  openRecords,
  openTab,
  seriousAxeFindings,
} from './sharedDemo';

const cluster = (page: Page, name: string) =>
  page.getByRole('region', { name: `Cluster ${name}` });

const restartButton = (page: Page, clusterName: string) =>
  cluster(page, clusterName).getByRole('button', {
    name: 'Restart Deployment checkout',
    exact: true,
  });

const history = (page: Page) =>
  page.getByRole('region', { name: 'Audit history' });

test('writer restarts checkout on staging, sees new pods, and finds the record', async ({
  page,
}) => {
  const errors: string[] = [];
  page.on('pageerror', error => errors.push(error.message));
  await page.goto(demo.url);
  await page.getByRole('button', { name: 'writer', exact: true }).click();
  await page.getByRole('link', { name: 'checkout', exact: true }).click();
  await openTab(page, 'Workloads');

  const staging = cluster(page, 'staging');
  await expect(staging).toContainText('Your tier: write');
  await expect(staging).toContainText('2/2 ready');
  await expect(staging).toContainText('keeps crashing');
  await expect(cluster(page, 'prod')).toContainText('Your tier: read');
  await expect(restartButton(page, 'prod')).toBeDisabled();

  const webPods = staging.getByRole('link', {
    name: /^Pod checkout-\w{6,10}-\w{5}$/,
  });
  await expect(webPods).toHaveCount(2);
  const before = await webPods.allInnerTexts();

  await restartButton(page, 'staging').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: 'Restart' })
    .click();
  await expect(page.getByText('Restarting checkout on staging')).toBeVisible();
  await expect
    .poll(async () =>
      (await webPods.allInnerTexts()).map(pod => before.includes(pod)),
    )
    .toEqual([false, false]);

  await openRecords(page);
  await expect(
    history(page).getByRole('row').filter({ hasText: 'restart' }).first(),
  ).toContainText(
    /writer.*restart.*checkout.*Deployment.*staging.*shop.*Success/,
  );
  expect(errors).toEqual([]);

  const [{ requestId }] = (
    await demo.call('writer', 'periscope/audit?verb=restart')
  ).json.items;
  const events = await readApiAuditLog(join(demo.stateDir, 'staging'));
  expect(events.filter(event => event.auditID === requestId)).toMatchObject([
    {
      verb: 'patch',
      objectRef: {
        resource: 'deployments',
        namespace: 'shop',
        name: 'checkout',
      },
      user: { username: 'system:serviceaccount:periscope:periscope-bridge' },
      impersonatedUser: {
        username: 'user:default/writer',
        groups: ['periscope-tier:write', 'system:authenticated'],
      },
    },
  ]);
});

test('reader cannot restart, and is told why', async ({ page }) => {
  await open(page, 'reader');
  await expect(restartButton(page, 'staging')).toBeDisabled();
  await expect(cluster(page, 'staging').getByRole('note').last()).toContainText(
    'Your tier on staging is read, which may not patch deployments in shop',
  );
  await openRecords(page);
  await expect(history(page)).toContainText(
    "You see your own records, and other users' in the namespaces",
  );
  await expect(history(page)).toContainText(/writer.*restart/);
});

test('outsider gets an explanation on both tabs', async ({ page }) => {
  await open(page, 'outsider');
  const why = 'none of your groups (everyone, sales) is mapped to one';
  await expect(
    page.getByText('You do not have access to the workloads'),
  ).toBeVisible();
  await expect(page.getByText(why)).toBeVisible();
  await openTab(page, 'Audit');
  await expect(
    page.getByText('You do not have access to the timeline'),
  ).toBeVisible();
  await expect(page.getByText(why)).toBeVisible();
});

test("a restart that the cluster rejects stays in its dialog, with the cluster's reason", async ({
  page,
}) => {
  await open(page, 'maintainer');
  await restartButton(page, 'prod').click();
  const rollout = (verb: string) =>
    demo.admin('prod').kubectl(['-n=shop', 'rollout', verb, 'deploy/checkout']);
  await rollout('pause');
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Restart' }).click();
  await expect(dialog).toContainText('Nothing was changed');
  await expect(dialog).toContainText('is paused');
  await rollout('resume');
  await page.keyboard.press('Escape');
  await expect(dialog).toBeHidden();
});

test("auditor pages through every user's records, whose text stays text", async ({
  page,
}) => {
  const labels = { 'backstage.io/kubernetes-id': 'checkout' };
  for (let i = 0; i < 26; i++) {
    await demo.call(
      'reader',
      'periscope/clusters/staging/proxy/api/v1/namespaces/shop/configmaps',
      {
        metadata: { name: `<b>${i}</b>`, labels },
      },
    );
  }
  await open(page, 'auditor', 'checkout/audit?view=records');
  await expect(history(page).getByRole('row').nth(1)).toContainText(
    /reader.*<b>25<\/b>.*Denied.*may not create configmaps in shop/,
  );
  await page.getByRole('button', { name: 'Older' }).click();
  await expect(history(page).getByRole('row').nth(1)).toContainText('<b>0</b>');
  await page.getByRole('button', { name: 'Newer' }).click();
  await expect(history(page).getByRole('row')).toHaveCount(26);
});

test('a cluster that cannot be reached says so, spares the other, and recovers', async ({
  page,
}) => {
  await open(page, 'writer');
  await expect(cluster(page, 'prod')).toContainText('2/2 ready');
  const tokenFile = join(demo.stateDir, 'prod/agent/token');
  const token = await readFile(tokenFile);
  try {
    await writeFile(tokenFile, 'expired');
    // Watches that are open go on, so it takes a new page to meet the new token.
    await expect
      .poll(
        async () =>
          (await demo.call('writer', 'periscope/clusters')).json.items[0]
            .status,
      )
      .toBe('unreachable');
    await page.reload();
    await expect(cluster(page, 'prod')).toContainText('prod cannot be reached');
    await expect(
      page.getByRole('list', { name: 'Connection check of prod' }),
    ).toContainText(/answers: Yes.*credential: No.*Fix: .*renew the token/);
    await expect(cluster(page, 'staging')).toContainText('2/2 ready');
  } finally {
    await writeFile(tokenFile, token);
  }
  await expect(cluster(page, 'prod')).toContainText('2/2 ready');
});

test('loading, empty and unannotated each say what is going on', async ({
  page,
}) => {
  const { promise: held, resolve: release } = Promise.withResolvers<void>();
  await page.routeWebSocket(/periscope\/live/, socket => socket.close());
  await page.route('**/api/periscope/**', route =>
    held.then(() => route.continue()),
  );
  await open(page, 'reader', 'wishlist/workloads');
  await expect(page.getByText('Asking the clusters')).toBeVisible();
  release();
  await expect(cluster(page, 'staging')).toContainText(
    'matches app.kubernetes.io/name=wishlist',
  );
  await expect(cluster(page, 'prod')).toBeHidden();

  await page.goto(`${demo.url}/catalog/default/component/invoices/workloads`);
  await expect(
    page.getByText('backstage.io/kubernetes-id').first(),
  ).toBeVisible();
});

test('the last answer stays on screen, marked, while the backend is away', async ({
  page,
}) => {
  await page.routeWebSocket(/periscope\/live/, socket => socket.close());
  await open(page, 'reader');
  await expect(cluster(page, 'staging')).toContainText('2/2 ready');
  await page.route('**/api/periscope/**', route =>
    route.fulfill({ status: 502, body: 'Bad Gateway' }),
  );
  await expect(page.getByText('may be out of date')).toBeVisible();
  await expect(
    page.getByText('The Backstage backend answered 502'),
  ).toBeVisible();
  await expect(cluster(page, 'staging')).toContainText('2/2 ready');
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`the tabs have no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'writer');
    for (const [tab, text] of [
      ['Workloads', '2/2 ready'],
      ['Audit', 'How far back each source reaches'],
    ]) {
      await openTab(page, tab);
      await expect(page.getByText(text).first()).toBeVisible();
      expect(
        await seriousAxeFindings(
          page,
          '[aria-label^="Cluster "], [aria-label="Changes"]',
        ),
      ).toEqual([]);
    }
  });
}
