import { expect, Page, test } from '@playwright/test';
import { open, seriousAxeFindings } from './sharedDemo';

const problems = (page: Page) =>
  page.getByRole('group', { name: /^Problem with/ });

for (const colorScheme of ['light', 'dark'] as const) {
  test(`each cause is told once, with no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'reader', 'search/workloads');
    await expect(problems(page)).toHaveText([
      /indexer-missing:2.0 .* cannot be pulled: the registry has no such name or tag/,
      /app=search instead of app=serach/,
    ]);
    expect(
      await seriousAxeFindings(page, '[aria-label^="Problem with"]'),
    ).toEqual([]);

    await page.goto(page.url().replace('/search/', '/archive/'));
    await expect(problems(page)).toHaveText([
      /StorageClass fast-ssd does not exist.*Affects PersistentVolumeClaim archive, Deployment archive, Pod archive-/,
    ]);
    await expect(
      page.getByText(/their problems are not shown: StorageClass/),
    ).toBeVisible();
  });
}

test("a problem's button opens its action, and the health card has the worst cause", async ({
  page,
}) => {
  await open(page, 'writer', 'payments');
  await expect(
    page.getByRole('region', { name: 'Kubernetes health' }),
  ).toContainText(
    /0 of 1 pods ready. payments: .*readiness probe \(GET \/ready on port http\) answers 503/,
    { timeout: 60_000 },
  );
  await page.getByRole('link', { name: 'See workloads' }).click();
  await problems(page).getByRole('link', { name: 'Edit payments' }).click();
  await expect(
    page.getByRole('dialog').last().getByRole('textbox'),
  ).toContainText('readinessProbe');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('textbox')).toHaveCount(0);
});
