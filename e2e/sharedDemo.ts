import AxeBuilder from '@axe-core/playwright';
import { Demo } from '@periscope/sandbox';
import { Browser, Page } from '@playwright/test';

/** The one that the global set-up started. */
export const demo = new Demo(
  Number(process.env.DEMO_PORT),
  String(process.env.DEMO_STATE_DIR),
);

export async function open(
  page: Page,
  role: string,
  tab = 'checkout/workloads',
) {
  await page.goto(`${demo.url}/catalog/default/component/${tab}`);
  await page.getByRole('button', { name: role, exact: true }).click();
}

/** Signs in with a browser context of its own, so that a test can act as several users at once. */
export async function openInNewContext(
  browser: Browser,
  role: string,
  path: string,
  colorScheme: 'light' | 'dark',
) {
  const page = await (await browser.newContext({ colorScheme })).newPage();
  await page.goto(`${demo.url}${path}`);
  await page.getByRole('button', { name: role, exact: true }).click();
  return page;
}

export const openTab = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first().click();

export async function openRecords(page: Page) {
  await openTab(page, 'Audit');
  await page.getByRole('radio', { name: 'All records' }).click();
}

export async function seriousAxeFindings(page: Page, selector: string) {
  const { violations } = await new AxeBuilder({ page })
    .include(selector)
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(
      ({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
    );
}
