import { Browser, expect, Page, test } from '@playwright/test';
import { demo, openInNewContext, seriousAxeFindings } from './sharedDemo';

const POD =
  '/catalog/default/component/checkout/workloads?cluster=staging&object=Pod/shop/checkout-cache-0';
const REASON = 'Laptop <b>stolen</b> at the airport';

const dialog = (page: Page) => page.getByRole('dialog').last();
const press = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true }).click();
const section = (page: Page, name: string) =>
  page.getByRole('region', { name, exact: true });
const sessions = (page: Page) => section(page, 'Open shells and port-forwards');
const shoot = (page: Page, name: string) =>
  page.screenshot({
    path: test.info().outputPath(`${name}.png`),
    animations: 'disabled',
  });

async function shellOf(
  browser: Browser,
  role: string,
  colorScheme: 'light' | 'dark',
) {
  const page = await openInNewContext(browser, role, POD, colorScheme);
  await press(page, 'Shell');
  await expect(page.locator('.xterm-rows')).toContainText('checkout-cache-0:~');
  return page;
}

// Other tests share the demo, and sign in as these users.
test.afterEach(async () => {
  const authorization = `Bearer ${await demo.tokenOf('auditor')}`;
  for (const { id } of (await demo.call('auditor', 'periscope/locks')).json
    .items) {
    await fetch(`${demo.url}/api/periscope/locks/${id}`, {
      method: 'DELETE',
      headers: { authorization },
    });
  }
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`auditor locks triager, whose open shell closes and says why, in the ${colorScheme} theme`, async ({
    browser,
  }) => {
    const triager = await shellOf(browser, 'triager', colorScheme);
    const auditor = await openInNewContext(
      browser,
      'auditor',
      '/periscope',
      colorScheme,
    );
    await auditor.getByRole('link', { name: 'Sessions' }).click();
    const row = sessions(auditor).getByRole('row', { name: /triager/ });
    await expect(row).toContainText(
      /Shell.*recorded.*checkout-cache-0.*staging/,
    );
    await shoot(auditor, 'sessions');

    await row.getByRole('button', { name: 'Lock user' }).click();
    await expect(
      dialog(auditor).getByRole('button', { name: 'Lock', exact: true }),
    ).toBeDisabled();
    await dialog(auditor).getByRole('textbox', { name: 'Reason' }).fill(REASON);
    expect
      .soft(await seriousAxeFindings(auditor, '[role="dialog"]'))
      .toEqual([]);
    await shoot(auditor, 'lock-dialog');
    await press(auditor, 'Lock');

    await expect(dialog(triager)).toContainText(
      `Your access to Periscope is locked. An audit admin can lift the lock. The reason given: ${REASON}`,
    );
    await shoot(triager, 'shell-closed');
    await expect(
      section(auditor, 'Locks').getByRole('row', { name: /triager/ }),
    ).toContainText(REASON);
    await expect(sessions(auditor)).toContainText(
      'No shell or port-forward is open',
    );
    await shoot(auditor, 'locks');
    await triager.goto(`${demo.url}${POD.split('?')[0]}`);
    await expect(
      triager.getByText(/Your access to Periscope is locked/),
    ).toBeVisible();
    await shoot(triager, 'locked-out');

    await auditor.getByRole('button', { name: 'Unlock' }).click();
    await press(auditor, 'Unlock');
    await expect(section(auditor, 'Locks')).toContainText('There are no locks');
    await triager.reload();
    await expect(section(triager, 'Cluster staging')).toContainText(
      'checkout-worker',
    );
    await Promise.all([triager, auditor].map(page => page.context().close()));
  });
}

test('a user ends their own shell from the list, and sees no locks', async ({
  browser,
}) => {
  const shell = await shellOf(browser, 'writer', 'light');
  const list = await openInNewContext(
    browser,
    'writer',
    '/periscope/sessions',
    'light',
  );
  await sessions(list).getByRole('button', { name: 'End' }).click();
  await shoot(list, 'end-dialog');
  await press(list, 'End');
  await expect(dialog(shell)).toContainText('Closed by user:default/writer.');
  await expect(sessions(list)).toContainText('You have no shell');
  await expect(section(list, 'Locks')).toBeHidden();
  await Promise.all([shell, list].map(page => page.context().close()));
});

test('auditor locks a group for an hour, and is told of a lock that would hold themselves', async ({
  browser,
}) => {
  const page = await openInNewContext(
    browser,
    'auditor',
    '/periscope/sessions',
    'dark',
  );
  await page.getByRole('button', { name: 'Lock a user or a group' }).click();
  const name = dialog(page).getByRole('textbox', { name: 'Name' });
  await name.fill('auditor');
  await dialog(page)
    .getByRole('textbox', { name: 'Reason' })
    .fill('Contract ended');
  await press(page, 'Lock');
  await expect(dialog(page)).toContainText('would lock you too');
  await shoot(page, 'group-dialog');

  await dialog(page).getByText("A group's members").click();
  await name.fill('contractors');
  await dialog(page)
    .getByRole('button', { name: /For how long/ })
    .click();
  await page.getByRole('option', { name: '1 hour' }).click();
  await press(page, 'Lock');
  await expect(
    page.getByText('The catalog has no group:default/contractors'),
  ).toBeVisible();
  const [lock] = (await demo.call('auditor', 'periscope/locks')).json.items;
  expect(Date.parse(lock.expiresAt) - Date.parse(lock.lockedAt)).toBe(
    3_600_000,
  );
  await page.context().close();
});
