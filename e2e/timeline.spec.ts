import { expect, Page, test } from '@playwright/test';
import { periscope } from './periscopeCommand';
import { demo, open, openTab, seriousAxeFindings } from './sharedDemo';
import { dialog, press } from './workloadsPage';

const LABELS = { 'backstage.io/kubernetes-id': 'payments', app: 'till' };
const kubectl = (line: string) =>
  demo.admin('staging').kubectl([...line.split(' '), '--namespace=market']);
const entries = (page: Page) =>
  page.getByRole('list', { name: 'Timeline' }).getByRole('listitem');

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  await demo.admin('staging').apply({
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: 'till', namespace: 'market', labels: LABELS },
    spec: {
      selector: { matchLabels: LABELS },
      template: {
        metadata: { labels: LABELS },
        spec: { containers: [{ name: 'till', image: 'idle:1' }] },
      },
    },
  });
  await kubectl('rollout status deployment/till');
});

test.afterAll(() => kubectl('delete deployment/till'));

test('an image that was broken outside Periscope is pointed to, rolled back, and told in the timeline', async ({
  page,
}) => {
  await open(page, 'writer', 'payments/workloads');
  await expect(
    page.getByRole('link', { name: 'Deployment till', exact: true }),
  ).toBeVisible();
  await kubectl('set image deployment/till till=missing:2');

  const problem = page.getByRole('group', {
    name: 'Problem with Deployment till',
  });
  const change = problem.getByRole('group', { name: 'The change before it' });
  await expect(change).toContainText(
    'Began after: kubectl-set changed the image of till from idle:1 to missing:2 on staging, outside Periscope',
    { timeout: 30_000 },
  );
  await expect(
    change.getByRole('group', { name: 'Changed fields' }),
  ).toHaveText(/\.image-\s+idle:1\+\s+missing:2$/);
  await expect(problem).not.toContainText(/writer|caused by/);

  await change.getByRole('link', { name: 'Roll back' }).click();
  await dialog(page)
    .getByRole('textbox', { name: 'Reason' })
    .fill('<b>bad</b> tag');
  await press(page, 'Roll back');
  await expect(problem).toBeHidden();
  await page.goto(page.url().replace(/\?.*/, ''));

  await openTab(page, 'Audit');
  const rollouts = entries(page)
    .filter({ hasText: 'Rollout' })
    .filter({ hasText: ' till ' });
  await expect(rollouts).toHaveText([
    /writer rolled till back to revision 1 on staging: <b>bad<\/b> tag.*missing:2.*idle:1/,
    /changed the image of till from idle:1 to missing:2 on staging, outside Periscope/,
    /created the Deployment till/,
  ]);
  await expect(
    entries(page).filter({ hasText: 'Failed for Deployment till' }),
  ).toHaveCount(1);
  await page.getByText('Warnings and restarts').click();
  await expect(entries(page).filter({ hasText: 'Failed for' })).toHaveCount(0);

  await rollouts.first().getByRole('link', { name: 'Audit record' }).click();
  await expect(dialog(page)).toContainText(
    /Reason<b>bad<\/b> tag.*What changed.*image-\s+missing:2\+\s+idle:1/,
  );
});

test('the periscope command gives a reason, and prints the timeline', async () => {
  const script =
    'kubectl scale deployment/till --replicas=2 && kubectl exec deployment/till -- true';
  const run = [
    'run',
    '--cluster=staging',
    '-n',
    'market',
    '--reason',
    'Zoë’s load test',
    '--',
    'sh',
    '-c',
    script,
  ];
  expect(await periscope('writer', run)).toMatchObject({ code: 0 });
  const { code, stdout } = await periscope('writer', [
    'timeline',
    'payments',
    '--since=10m',
    '--diff',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /Z {2}record +writer ran true in the Pod till-\S+ on staging: Zoë’s load test\n/,
  );
  expect(stdout).toMatch(
    /Z {2}scale +writer scaled till from 1 to 2 on staging: Zoë’s load test\n {4}spec.replicas: 1 -> 2\n/,
  );
  expect(
    await periscope('writer', ['timeline', 'payments', '--since=yesterday']),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--since takes a time ago'),
  });
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`both views have their first entry on the first screen, and no serious axe findings in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'reader', 'payments/audit');
    await page.setViewportSize({ width: 1440, height: 900 });
    await expect(entries(page).first()).toBeInViewport();
    expect(await seriousAxeFindings(page, '[aria-label=Changes]')).toEqual([]);

    await page
      .getByTitle(/outside Periscope/)
      .and(page.getByTitle(/missing:2/))
      .dispatchEvent('click');
    await expect(
      entries(page).filter({ hasText: 'from idle:1 to missing:2' }),
    ).toBeFocused();

    await page.getByRole('radio', { name: 'All records' }).click();
    await expect(page.locator('tbody').getByRole('row').first()).toBeInViewport(
      { ratio: 1 },
    );
  });
}
