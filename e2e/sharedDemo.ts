import { Demo } from '@periscope/sandbox';
import AxeBuilder from '@axe-core/playwright';
import { Page } from '@playwright/test';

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

export const openTab = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first().click();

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
