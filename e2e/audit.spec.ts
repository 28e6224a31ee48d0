import { expect, Page, test } from '@playwright/test';
import {
  button,
  chart,
  DOCUMENTS,
  field,
  fillLedger,
  history,
  LEDGER,
  MARKUP,
  openHistory,
  rows,
  verification,
} from './auditPage';
import { demo, seriousAxeFindings } from './sharedDemo';

async function choose(page: Page, label: string, option: string) {
  await history(page).getByRole('button', { name: label }).click();
  await page.getByRole('option', { name: option }).click();
}

test.beforeAll(fillLedger);

test('filters are kept in the URL, through a reload and Back, until they are cleared', async ({
  page,
}) => {
  await page.goto(`${demo.url}/periscope`);
  await button(page, 'auditor').click();
  await page.getByRole('link', { name: 'Audit history' }).click();
  await expect(history(page)).toContainText("You see every user's records.");

  await button(page, 'More filters').click();
  await field(page, 'Namespace').fill('ledger');
  await field(page, 'User').fill(' reader ');
  await page.keyboard.press('Enter');
  await choose(page, 'Outcome', 'Denied');
  await choose(page, 'Time range', 'Last hour');
  await expect(page).toHaveURL(
    /\?actor=reader&outcome=denied&namespace=ledger&range=1h$/,
  );
  await page.reload();
  await expect(field(page, 'User')).toHaveValue('reader');
  await expect(
    history(page).getByRole('button', { name: 'Time range' }),
  ).toHaveText('Last hour');
  await expect(rows(page)).toHaveText([/reader.*Denied/, /reader.*Denied/]);

  await choose(page, 'Time range', 'Custom');
  await page.getByLabel('From', { exact: true }).fill('2999-01-01T00:00');
  await page.keyboard.press('Enter');
  await expect(history(page)).toContainText('No records match');

  await button(page, 'Clear filters').click();
  await expect(field(page, 'User')).toHaveValue('');
  await expect(page).toHaveURL(`${demo.url}/periscope/audit`);
  await page.goBack();
  await expect(field(page, 'Namespace')).toHaveValue('ledger');
});

test('a bad value in the URL is named, and can be corrected', async ({
  page,
}) => {
  await openHistory(
    page,
    'auditor',
    `${LEDGER}&outcome=fine&from=yesterday&actor=a:b:/`,
  );
  const alert = history(page).getByRole('alert');
  await expect(alert).toContainText('"fine" is not an outcome');
  await expect(button(page, 'Export')).toBeDisabled();
  await choose(page, 'Outcome', 'Denied');
  await expect(alert).toContainText('"yesterday" is not a time');
  await choose(page, 'Time range', 'Any time');
  await expect(alert).toContainText(/A filter cannot be used.*actor/);
  await field(page, 'User').fill('reader');
  await field(page, 'Service').fill('no-such-service');
  await page.keyboard.press('Enter');
  await expect(alert).toContainText(/A filter cannot be used.*no-such-service/);
  await field(page, 'Service').clear();
  await page.keyboard.press('Enter');
  await expect(rows(page)).toHaveCount(2);
});

test('the histogram counts by outcome, and a bar chosen by keyboard narrows the range', async ({
  page,
}) => {
  await openHistory(page, 'auditor', LEDGER);
  await expect(chart(page).getByRole('listitem')).toHaveText([
    'Success 24',
    'Denied 2',
  ]);

  await button(page, 'Clear filters').click();
  await expect(chart(page).getByRole('listitem').first()).not.toHaveText(
    'Success 24',
  );
  const bars = chart(page).getByRole('button');
  await bars.first().focus();
  await page.keyboard.press('End');
  await expect(bars.last()).toBeFocused();
  const counts = String(await bars.last().getAttribute('aria-label')).split(
    ': ',
  )[1];
  const total = counts
    .split(', ')
    .reduce((sum, count) => sum + parseInt(count, 10), 0);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/from=.*&to=/);
  await expect(
    chart(page).getByText(new RegExp(`^${total} records?$`)),
  ).toBeVisible();
  await expect(chart(page)).toBeFocused();
  await expect(page.getByLabel('To', { exact: true })).not.toHaveValue('');
});

test('an apply is one entry, which opens to its records, a page at a time', async ({
  page,
}) => {
  await openHistory(page, 'auditor', `${LEDGER}&actor=writer`);
  await expect(rows(page)).toHaveText([
    /writer.*apply.*12 documents.*staging.*Success.*All 12 documents/,
  ]);
  const toggle = button(page, 'Records of the apply of 12 documents');
  await toggle.click();
  await expect(toggle).toHaveAttribute('aria-expanded', 'true');
  const records = rows(page).filter({ hasText: 'ConfigMap' });
  await expect(records).toHaveCount(20);
  await expect(records.first()).toContainText('page-11');
  await button(page, 'Earlier in this apply').click();
  await expect(records).toHaveText(Array(4).fill(/dry run.*page-/));

  await records.last().click();
  await page.getByRole('button', { name: 'Filter by this request' }).click();
  await expect(page).toHaveURL(/audit\?requestId=[\w-]+$/);
  await expect(records).toHaveCount(2 * DOCUMENTS);
});

test("a record's details have a link of their own, and its markup stays text", async ({
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const clipboard = () =>
    page.evaluate(() => window.navigator.clipboard.readText());
  const [record] = (
    await demo.call('auditor', `periscope/audit?${LEDGER}&actor=reader`)
  ).json.items;
  await openHistory(page, 'auditor', LEDGER);
  await expect(rows(page).first()).toContainText(MARKUP);
  await rows(page).first().getByRole('link').click();

  const drawer = page.getByRole('dialog');
  await button(page, 'Copy the request ID').click();
  expect(await clipboard()).toBe(record.requestId);
  await button(page, 'Copy the link to this record').click();
  await page.goto(await clipboard());
  for (const text of [
    MARKUP,
    record.actor,
    record.id,
    record.time,
    record.reason,
    record.sourceAddress,
    ...record.groups,
    'auditID',
  ]) {
    await expect(drawer).toContainText(text);
  }
  await expect(page.locator('img[src=x]')).toHaveCount(0);

  await button(page, 'Filter by this object').click();
  await expect(drawer).toBeHidden();
  await expect(field(page, 'Object name')).toHaveValue(MARKUP);
  await expect(rows(page)).toHaveCount(1);

  await page.goto(
    `${demo.url}/periscope/audit?record=none&recordRequest=${record.requestId}`,
  );
  await expect(drawer).toContainText('This record was not found');
});

test("reader sees others' records in namespaces, not those of the whole cluster, and cannot verify", async ({
  page,
}) => {
  await openHistory(page, 'reader', `${LEDGER}&actor=writer`);
  await expect(history(page)).toContainText(
    "other users' in the namespaces where you may list events",
  );
  await expect(rows(page)).toHaveText([/writer.*12 documents/]);
  await button(page, 'Verification').click();
  await expect(verification(page)).toContainText('kept for 90 days');
  await expect(button(page, 'Verify now')).toBeHidden();

  const query = 'actor=admin&verb=create&name=ledger';
  expect(
    (await demo.call('auditor', `periscope/audit?${query}`)).json.items,
  ).not.toEqual([]);
  await page.goto(`${demo.url}/periscope/audit?${query}`);
  await expect(history(page)).toContainText('No records match');
});

test('outsider reaches the page, and is told why it is closed', async ({
  page,
}) => {
  await page.goto(`${demo.url}/periscope`);
  await button(page, 'outsider').click();
  await expect(
    page.getByText('You do not have access to the clusters'),
  ).toBeVisible();
  await page.getByRole('link', { name: 'Audit history' }).click();
  await expect(page.getByRole('alert')).toHaveText([
    /You do not have access to the audit history.*none of your groups/,
  ]);
  await expect(history(page)).toBeHidden();
});

test("the page asks for no clusters, and shows the backend's warnings", async ({
  page,
}) => {
  const asked: string[] = [];
  page.on('request', request => asked.push(new URL(request.url()).pathname));
  await page.route('**/api/periscope/audit?*', async route => {
    const json = await (await route.fetch()).json();
    await route.fulfill({
      json: { ...json, warnings: ['prod did not answer.'] },
    });
  });
  await openHistory(page, 'auditor', LEDGER);
  await expect(history(page).getByRole('note')).toContainText(
    /Some records may be missing.*prod did not answer/,
  );
  await expect(rows(page).first()).toContainText(MARKUP);
  expect(asked).not.toContain('/api/periscope/clusters');
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`the history has no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await openHistory(page, 'auditor', `${LEDGER}&from=2020-01-01`);
    await button(page, 'Records of the apply of 12 documents').click();
    await expect(button(page, 'Earlier in this apply')).toBeVisible();
    await expect(chart(page).getByRole('toolbar')).toBeVisible();
    await button(page, 'Verification').click();
    await page.mouse.move(0, 0);
    expect(
      await seriousAxeFindings(
        page,
        '[aria-label="Audit history"], [aria-label=Verification]',
      ),
    ).toEqual([]);

    await rows(page).first().getByRole('link').click();
    await expect(page.getByRole('dialog')).toContainText('auditID');
    await expect
      .poll(() => seriousAxeFindings(page, '[role=dialog]'))
      .toEqual([]);
  });
}
