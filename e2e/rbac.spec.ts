import { expect, Page, test } from '@playwright/test';
import { demo, open, seriousAxeFindings } from './sharedDemo';

const ACCESS = '/periscope/clusters/staging/access';

const view = (page: Page) => page.getByRole('region', { name: 'Access' });
const row = (page: Page, name: string | RegExp) =>
  view(page)
    .getByRole('row')
    .filter({ has: page.getByRole('link', { name, exact: true }) });

async function signIn(page: Page, role: string, path: string) {
  await page.goto(demo.url + path);
  await page.getByRole('button', { name: role, exact: true }).click();
}

async function type(page: Page, label: string, text: string) {
  const field = view(page).getByRole('textbox', { name: label, exact: true });
  await field.fill(text);
  await field.press('Enter');
}

async function expectAccessible(page: Page) {
  expect(await seriousAxeFindings(page, '[aria-label="Access"]')).toEqual([]);
}

test('the badge tells writer why they have their tier, and what it allows', async ({
  page,
}) => {
  await open(page, 'writer');
  await page.getByRole('link', { name: 'Your tier: write' }).click();
  await expect(page).toHaveURL(`${demo.url}${ACCESS}?namespace=shop`);
  await expect(view(page)).toContainText(
    'You are in Shop team, which is part of Engineering, which has the write tier.',
  );
  await expect(row(page, 'pods/exec').getByRole('gridcell')).toHaveText([
    'Yes',
    ...Array(2).fill('No such verb'),
    'Yes',
    ...Array(4).fill('No such verb'),
  ]);
  await expectAccessible(page);

  await view(page).getByRole('button', { name: 'Next' }).click();
  await expect(view(page)).toContainText(/26 to 50 of \d+/);
  await type(page, 'Resource', 'rolebindings');
  const bindings = row(page, /^rolebindings/);
  await expect(bindings.getByRole('gridcell')).toHaveText(Array(8).fill('No'));

  await bindings.getByRole('link').click();
  await expect(view(page).getByRole('alert')).toContainText(
    'Your tier on staging is write, which may not list ClusterRoleBindings',
  );
  await expectAccessible(page);
});

test('triager is promised only a restart, in a dark and narrow window', async ({
  page,
}) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 480, height: 1000 });
  await signIn(page, 'triager', `${ACCESS}?namespace=shop&search=deploy`);
  await expect(row(page, 'deployments.apps')).toContainText(
    'patch: only to restart or scale',
  );
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth),
  ).toBeLessThanOrEqual(480);
  await expectAccessible(page);
});

test('maintainer asks who can, follows a subject to its roles, and reviews', async ({
  page,
}) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  await signIn(page, 'maintainer', `${ACCESS}?view=who-can&namespace=shop`);
  await type(page, 'Resource', 'secrets');
  const writers = row(page, 'periscope-tier:write');
  await expect(writers).toContainText(
    /The write tier: Engineering.*ClusterRole edit.*ClusterRoleBinding periscope-tier-write/,
  );
  await expect(row(page, 'periscope-tier:read')).toBeHidden();
  await expectAccessible(page);

  await writers.getByRole('link', { name: 'periscope-tier:write' }).click();
  await view(page)
    .getByRole('button', { name: /^ClusterRole edit/ })
    .click();
  await expect(view(page).getByRole('rowheader').first()).toBeVisible();
  await expectAccessible(page);

  await view(page).getByRole('tab', { name: 'Review' }).click();
  await type(page, 'Namespace', '');
  await expect(view(page)).toContainText(
    /cluster-admin\s*periscope-tier-admin.*Fix: /,
  );
  await expectAccessible(page);
  await view(page).getByText("Include Kubernetes' own objects").click();
  await type(page, 'Search', 'system-masters');
  await expect(view(page).getByRole('rowheader')).toHaveText([
    /^cluster-admin/,
  ]);
});

test("a namespace's owner is told that the answer is partial", async ({
  page,
}) => {
  const kubectl = (line: string) =>
    demo.admin('staging').kubectl(`${line} --namespace=shop`.split(' '));
  await kubectl(
    'create rolebinding owner --clusterrole=admin --user=user:default/reader',
  );
  try {
    await signIn(
      page,
      'reader',
      '/catalog/default/resource/staging/cluster/access?view=who-can&verb=delete&resource=pods&namespace=shop',
    );
    await expect(view(page)).toContainText('This answer is partial');
    await expect(row(page, 'user:default/reader')).toContainText(
      'Perhaps: you may not read this role',
    );
    await expectAccessible(page);
  } finally {
    await kubectl('delete rolebinding owner');
  }
});
