import { expect, Page, test } from '@playwright/test';
import { demo, open, seriousAxeFindings } from './sharedDemo';
import {
  addObjectsToTry,
  cluster,
  dialog,
  drawerAt,
  kubectl,
  press,
  rowOf,
} from './workloadsPage';

test.beforeAll(addObjectsToTry);

const confirm = (verb: string) => (page: Page) => press(page, verb);
const ACTIONS: Array<
  [string, string, string, string, (page: Page) => Promise<unknown>, string]
> = [
  [
    'Restart',
    'StatefulSet/tried',
    'reader',
    'triager',
    confirm('Restart'),
    'restart',
  ],
  [
    'Scale',
    'StatefulSet/tried',
    'reader',
    'triager',
    async page => {
      await dialog(page).getByRole('textbox', { name: 'Replicas' }).fill('2');
      await press(page, 'Scale');
      await expect(dialog(page)).toContainText('2/2 ready');
    },
    'scale',
  ],
  ['Evict', 'Pod/tried-1', 'reader', 'triager', confirm('Evict'), 'evict'],
  ['Delete', 'Pod/tried-0', 'reader', 'triager', confirm('Delete'), 'delete'],
  [
    'Roll back',
    'StatefulSet/tried',
    'triager',
    'writer',
    async page => {
      await expect(
        dialog(page).getByRole('group', {
          name: 'Changes to the pod template',
        }),
      ).toContainText('restartedAt');
      await dialog(page)
        .getByRole('textbox', { name: 'Reason' })
        .fill('To try it');
      await press(page, 'Roll back');
    },
    'rollback',
  ],
  ['Run now', 'CronJob/tried', 'triager', 'writer', confirm('Run'), 'trigger'],
  [
    'Suspend',
    'CronJob/tried',
    'triager',
    'writer',
    confirm('Suspend'),
    'suspend',
  ],
  [
    'Edit YAML',
    'ConfigMap/tried',
    'triager',
    'writer',
    async page => {
      await dialog(page).getByText('colour: red').click();
      await page.keyboard.press('End');
      await page.keyboard.type('dish');
      await press(page, 'Review');
      await expect(
        dialog(page).getByRole('group', { name: 'Changes' }),
      ).toContainText('+  colour: reddish');
      await press(page, 'Save');
      await expect
        .poll(() =>
          kubectl('get configmap/tried --output=jsonpath={.data.colour}'),
        )
        .toBe('reddish');
    },
    'edit',
  ],
  [
    'Delete',
    'CronJob/tried',
    'triager',
    'writer',
    async page => {
      await expect(
        dialog(page).getByRole('button', { name: 'Delete' }),
      ).toBeDisabled();
      await dialog(page)
        .getByRole('textbox', { name: 'Type tried to confirm' })
        .fill('tried');
      await press(page, 'Delete');
    },
    'delete',
  ],
];

for (const [label, object, below, lowest, finish, verb] of ACTIONS) {
  test(`${label} of ${object} is disabled for ${below}, and works for ${lowest}`, async ({
    page,
    browser,
  }) => {
    const other = await browser.newPage();
    await open(other, below, drawerAt(object));
    await expect(
      dialog(other).getByRole('button', { name: label, exact: true }),
    ).toBeDisabled();
    await expect(dialog(other).getByRole('note')).toContainText(
      new RegExp(
        `Your tier on staging is \\w+, which may not (.*; )?\\w+ \\S+ in shop \\([^)]*${label}`,
      ),
    );
    await other.close();

    await open(page, lowest, drawerAt(object));
    await press(page, label);
    await expect(
      page.getByRole('heading', { name: /on staging/ }),
    ).toBeVisible();
    await finish(page);
    await expect
      .poll(
        async () =>
          (
            await demo.call(
              lowest,
              `periscope/audit?entityRef=checkout&verb=${verb}&actor=${lowest}`,
            )
          ).json.items[0],
      )
      .toMatchObject({
        outcome: 'success',
        dryRun: false,
        kind: verb === 'trigger' ? 'Job' : object.split('/')[0],
      });
  });
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`a Secret's key is revealed by keyboard, with no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'writer', 'checkout/workloads?filter=secret');
    // From the last control before the table, to its one row, to that row's link.
    await cluster(page)
      .getByRole('link', { name: 'Show its logs' })
      .last()
      .focus();
    for (const key of ['Tab', 'ArrowRight', 'Enter']) {
      await page.keyboard.press(key);
    }
    await dialog(page)
      .getByRole('button', { name: 'Reveal DATABASE_PASSWORD' })
      .focus();
    await expect(dialog(page)).not.toContainText('demo-only-password');
    await page.keyboard.press('Enter');
    await expect(dialog(page)).toContainText('demo-only-password');
    expect(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);
    await page.keyboard.press('Escape');
    await expect(page.getByRole('dialog')).toBeHidden();
  });
}

test('the tier below is offered no reveal, and is told why', async ({
  page,
}) => {
  await open(page, 'triager', drawerAt('Secret/checkout'));
  await expect(dialog(page)).toContainText(
    /Your tier on staging is triage, which may not get secrets/,
  );
  await expect(
    dialog(page).getByRole('button', { name: /Reveal/ }),
  ).toHaveCount(0);
  await page.keyboard.press('Escape');
  await expect(cluster(page)).toContainText(
    /permission to list them: .*Secret/,
  );
  await expect(rowOf(page, 'Secret checkout')).toHaveCount(0);
});
