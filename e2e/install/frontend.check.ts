import { readApiAuditLog } from '@periscope/sandbox';
import { expect, Page, test } from '@playwright/test';
import { join } from 'node:path';
import { demo } from '../sharedDemo';
import { appUrl, isStock } from './lane';

const SERVICE = `${appUrl}/catalog/default/component/checkout`;
const LABEL = 'backstage.io/kubernetes-id: checkout';

const prod = (page: Page) => page.getByRole('region', { name: 'Cluster prod' });
const history = (page: Page) =>
  page.getByRole('region', { name: 'Audit history' });
const link = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first();
const press = (page: Page, name: string) =>
  page
    .getByRole('dialog')
    .last()
    .getByRole('button', { name, exact: true })
    .click();
const openTab = (page: Page, name: string) =>
  page
    .getByRole('tab', { name, exact: true })
    .or(page.getByRole('link', { name, exact: true }))
    .first()
    .click();
async function openRecords(page: Page) {
  await openTab(page, 'Audit');
  await page.getByRole('radio', { name: 'All records' }).click();
}
const shoot = (page: Page, name: string) =>
  page.screenshot({ path: test.info().outputPath(`${name}.png`) });
const kubectl = (line: string) =>
  demo.admin('edge').kubectl([...line.split(' '), '--namespace=shop']);

for (const system of ['new', 'legacy']) {
  test.describe(`the ${system} frontend system`, () => {
    test.use({ colorScheme: system === 'new' ? 'light' : 'dark' });
    let errors: string[];

    test.beforeEach(async ({ page }) => {
      errors = [];
      page.on('pageerror', error => errors.push(error.message));
      await page.addInitScript(isLegacy => {
        localStorage.setItem('@backstage/core:SignInPage:provider', 'guest');
        localStorage.setItem('legacy', isLegacy ? 'true' : '');
      }, system === 'legacy');
    });
    test.afterEach(() => expect(errors).toEqual([]));

    test('Workloads is live, and a restart is made as the user and is in Audit', async ({
      page,
    }) => {
      let frames = 0;
      page.on('websocket', socket => {
        if (socket.url().endsWith('/periscope/live')) {
          socket.on('framereceived', () => frames++);
        }
      });
      await page.goto(`${SERVICE}/workloads`);
      await expect(prod(page)).toContainText('checkout-worker');
      await expect.poll(() => frames).toBeGreaterThan(0);
      const polls: string[] = [];
      page.on(
        'request',
        request =>
          /periscope\/.*workloads/.test(request.url()) &&
          polls.push(request.url()),
      );
      await kubectl('scale deployment/checkout --replicas=3');
      await expect(prod(page)).toContainText('3/3 ready');
      await kubectl('scale deployment/checkout --replicas=2');
      await expect(prod(page)).toContainText('2/2 ready');
      expect(polls).toEqual([]);
      await shoot(page, 'workloads');

      await prod(page)
        .getByRole('button', {
          name: 'Restart Deployment checkout',
          exact: true,
        })
        .click();
      await shoot(page, 'restart');
      await press(page, 'Restart');
      await expect(page.getByText('Restarting checkout on prod')).toBeVisible();
      await openRecords(page);
      const restarts = history(page)
        .getByRole('row')
        .filter({ hasText: 'restart' });
      await expect(restarts.first()).toContainText(
        /writer.*restart.*checkout.*prod.*shop.*Success/,
      );
      await shoot(page, 'audit');

      const { json } = await demo.call(
        'writer',
        'periscope/audit?verb=restart',
      );
      const events = await readApiAuditLog(join(demo.stateDir, 'edge'));
      expect(
        events.find(({ auditID }) => auditID === json.items[0].requestId),
      ).toMatchObject({
        verb: 'patch',
        impersonatedUser: { username: 'user:default/writer' },
      });
    });

    test('a shell opens from the drawer', async ({ page }) => {
      await page.goto(`${SERVICE}/workloads`);
      await prod(page)
        .getByRole('link', { name: 'Pod checkout-cache-0' })
        .click();
      await expect(page.getByRole('dialog')).toContainText('Shell');
      await shoot(page, 'drawer');
      await press(page, 'Shell');
      const screen = page.locator('.xterm-rows');
      await expect(screen).toContainText('checkout-cache-0:~');
      await page.keyboard.type('echo $((6 * 7))\n');
      await expect(screen).toContainText('42');
      await shoot(page, 'shell');
    });

    test('a manifest is applied, and Logs and Helm show the service', async ({
      page,
    }) => {
      const name = `from-${system}`;
      await page.goto(`${SERVICE}/apply`);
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
      expect(await kubectl('get cm -o=name')).toContain(`configmap/${name}\n`);
      await shoot(page, 'apply');

      await openTab(page, 'Logs');
      await expect(page.getByRole('log')).toContainText('/healthz');
      await shoot(page, 'logs');
      await openTab(page, 'Helm');
      await expect(page.getByRole('row', { name: /checkout/ })).toContainText(
        '1.6.0',
      );
      await shoot(page, 'helm');
      await openRecords(page);
      await expect(history(page)).toContainText(name);
    });

    test('links keep the base path, and do not reload the page', async ({
      page,
    }) => {
      let loads = 0;
      page.on('load', () => loads++);
      const expectLinksInside = async () => {
        const hrefs = await page
          .locator('a[href]')
          .evaluateAll(all => all.map(a => a.href));
        const { origin } = new URL(appUrl);
        expect(
          hrefs.filter(
            href => href.startsWith(origin) && !href.startsWith(appUrl),
          ),
        ).toEqual([]);
      };
      await page.goto(SERVICE);
      await expect(link(page, 'See workloads')).toBeVisible();
      await shoot(page, 'overview');
      await link(page, 'See workloads').click();
      await expect(page).toHaveURL(`${SERVICE}/workloads`);
      await expect(prod(page)).toContainText('checkout-worker');
      await expect(page.getByRole('tab', { name: 'Cluster' })).toBeHidden();
      await expectLinksInside();

      await link(page, 'Periscope').click();
      await expect(page).toHaveURL(`${appUrl}/periscope`);
      await expect(prod(page)).toBeVisible();
      await expectLinksInside();
      await shoot(page, 'page');
      await prod(page)
        .getByRole('link', { name: /Your tier: write/ })
        .click();
      await expect(page).toHaveURL(`${appUrl}/periscope/clusters/prod/access`);
      await expect(page.getByText(/engineering/).first()).toBeVisible();
      await expectLinksInside();
      await shoot(page, 'access');
      expect(loads).toBe(1);

      await page.goto(`${appUrl}/catalog/default/resource/prod/cluster`);
      await expect(link(page, 'Pod checkout-cache-0')).toBeVisible();
    });

    // The legacy app of the newest lane has no tab of the official plugin's.
    test('the official Kubernetes tab works', async ({ page }) => {
      test.skip(system === 'legacy' && !isStock);
      await page.goto(`${SERVICE}/kubernetes`);
      await page.getByRole('button', { name: /^official/ }).click();
      await expect(page.getByText('checkout-worker').first()).toBeVisible();
    });
  });
}
