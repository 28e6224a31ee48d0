import { ChildProgram, Demo } from '@periscope/sandbox';
import { expect, Page, test } from '@playwright/test';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { demo, open, seriousAxeFindings } from './sharedDemo';

const LABELS = { 'backstage.io/kubernetes-id': 'checkout' };

const cluster = (page: Page, name = 'staging') =>
  page.getByRole('region', { name: `Cluster ${name}` });
const rowOf = (page: Page, object: string) =>
  cluster(page)
    .getByRole('row')
    .filter({ has: page.getByRole('link', { name: object, exact: true }) });
const drawerAt = (object: string) =>
  `checkout/workloads?cluster=staging&object=${object.replace('/', '/shop/')}`;
const dialog = (page: Page) => page.getByRole('dialog').last();
const press = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true }).click();
const kubectl = (line: string) =>
  demo.admin('staging').kubectl([...line.split(' '), '--namespace=shop']);

test.beforeAll(() => {
  const metadata = { name: 'tried', namespace: 'shop', labels: LABELS };
  const spec = { containers: [{ name: 'idle', image: 'idle:1' }] };
  const jobTemplate = {
    spec: { template: { spec: { ...spec, restartPolicy: 'Never' } } },
  };
  return demo.admin('staging').apply(
    {
      apiVersion: 'apps/v1',
      kind: 'StatefulSet',
      metadata,
      spec: {
        selector: { matchLabels: { app: 'tried' } },
        template: { metadata: { labels: { app: 'tried' } }, spec },
      },
    },
    {
      apiVersion: 'batch/v1',
      kind: 'CronJob',
      metadata,
      spec: { schedule: '@yearly', jobTemplate },
    },
    {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata,
      data: { colour: 'red' },
    },
  );
});

test('a kubectl scale appears with no reload and no polling, and problems come first', async ({
  page,
}) => {
  const polls: string[] = [];
  page.on(
    'request',
    request =>
      request.url().includes('/api/periscope/entities') &&
      polls.push(request.url()),
  );
  await open(page, 'reader');
  await expect(
    cluster(page).getByRole('group', {
      name: 'Problem with Deployment checkout-worker',
    }),
  ).toContainText(
    /keeps crashing, with exit code 1.*Back-off restarting.*QUEUE_URL is missing/,
  );
  await kubectl('scale statefulset/tried --replicas=2');
  await expect(rowOf(page, 'Pod tried-1')).toContainText('Running');
  await expect(rowOf(page, 'StatefulSet tried')).toContainText('2/2 ready');
  expect(polls).toEqual([]);

  await page.getByRole('searchbox', { name: 'Filter' }).fill('tried-1');
  await page.reload();
  await expect(cluster(page).getByRole('rowheader')).toHaveText([
    /tried\s*StatefulSet/,
    'tried-1',
  ]);
});

test('it polls where WebSockets are blocked', async ({ page }) => {
  await page.routeWebSocket(/periscope\/live/, socket => socket.close());
  await open(page, 'reader');
  await expect(page.getByText('No live connection')).toBeVisible();
  await expect(rowOf(page, 'StatefulSet tried')).toBeVisible();
  await kubectl('scale statefulset/tried --replicas=1');
  await expect(rowOf(page, 'StatefulSet tried')).toContainText('1/1 ready');
});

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
        `${label}: Your tier on staging is \\w+, which may not \\w+ \\S+ in shop`,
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
      .getByRole('group', { name: /Last log lines/ })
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
  await expect(cluster(page)).toContainText(/may not list.*Secret/);
  await expect(rowOf(page, 'Secret checkout')).toHaveCount(0);
});

test('CPU and memory are shown against requests, in the table and the drawer', async ({
  page,
}) => {
  // Earlier tests replace these pods, and a new one is measured after two rounds of metrics-server.
  const prod = demo.admin('prod');
  await expect
    .poll(() => prod.kubectl(['top', 'pods', '--namespace=shop']).catch(String))
    .toMatch(/( 30m .*){2}/s);
  await open(page, 'reader');
  const link = page.getByRole('link', {
    name: 'Deployment checkout',
    exact: true,
  });
  await expect(
    cluster(page, 'prod').getByRole('row').filter({ has: link }),
  ).toContainText(/CPU 60m of 100m\s*Memory 96Mi of 128Mi/);
  await cluster(page, 'prod').locator(link).click();
  await expect(dialog(page)).toContainText(
    /over 2 pods\s*Container web\s*CPU 60m of 100m/,
  );
  expect(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);
});

test('a long list draws only the rows in view, and reaches its end by keyboard', async ({
  page,
}) => {
  const maps = Array.from({ length: 80 }, (_, index) => ({
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: {
      name: `many-${index}`,
      namespace: 'shop',
      labels: { 'app.kubernetes.io/name': 'wishlist', many: 'yes' },
    },
  }));
  await demo.admin('staging').apply(...maps);
  try {
    await open(page, 'reader', 'wishlist/workloads');
    const link = (index: number) =>
      page.getByRole('link', { name: `ConfigMap many-${index}`, exact: true });
    await link(0).focus();
    await expect(page.getByRole('table')).toHaveAttribute(
      'aria-rowcount',
      '81',
    );
    await expect(link(79)).toHaveCount(0);
    expect(
      await seriousAxeFindings(page, '[aria-label="Cluster staging"]'),
    ).toEqual([]);
    for (let index = 1; index < 80; index++) {
      await expect(link(index)).toBeAttached();
      await page.keyboard.press('Tab');
    }
    await expect(link(79)).toBeFocused();
    await expect(link(79)).toBeInViewport();
    await expect(link(0)).toHaveCount(0);
  } finally {
    await kubectl('delete configmaps --selector=many --wait=false');
  }
});

test('the overview has a health card', async ({ page }) => {
  await open(page, 'reader', 'checkout');
  await expect(
    page.getByRole('region', { name: 'Kubernetes health' }),
  ).toContainText(
    /Production: \d+ of \d+ pods ready. Failing: checkout-worker/,
  );
});

test('with prod stopped staging still paints, and the page recovers when it is back', async ({
  page,
}) => {
  const { demo: own, program, ready } = await Demo.launch();
  let restarted: ChildProgram | undefined;
  try {
    await ready();
    // The API server of this test's own demo, known by the folder that it logs to.
    const flag = `--audit-log-path=${join(own.stateDir, 'prod/audit.log')}`;
    const pids = (await readdir('/proc')).filter(Number);
    const commands = await Promise.all(
      pids.map(pid =>
        readFile(`/proc/${pid}/cmdline`, 'utf8').then(
          text => text.split('\0').filter(Boolean),
          () => [],
        ),
      ),
    );
    const index = commands.findIndex(command => command.includes(flag));
    await page.goto(`${own.url}/catalog/default/component/checkout/workloads`);
    await page.getByRole('button', { name: 'admin', exact: true }).click();
    await expect(cluster(page, 'prod')).toContainText('2/2 ready');

    process.kill(Number(pids[index]), 'SIGSTOP');
    await page.reload();
    await expect(cluster(page)).toContainText('2/2 ready');
    await expect(cluster(page, 'prod')).toContainText('Waiting for prod');
    process.kill(Number(pids[index]), 'SIGKILL');
    await expect(cluster(page, 'prod')).toContainText('prod cannot be reached');

    const [binary, ...args] = commands[index];
    restarted = new ChildProgram(binary, args, {
      logFile: join(own.stateDir, 'restarted.log'),
    });
    await expect(cluster(page, 'prod')).toContainText('2/2 ready', {
      timeout: 90_000,
    });
  } finally {
    await restarted?.stop('SIGKILL');
    await program.stop();
    await own.removeFiles();
  }
});
