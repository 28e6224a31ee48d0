import { ChildProgram, Demo } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { demo, open, seriousAxeFindings } from './sharedDemo';
import {
  addObjectsToTry,
  cluster,
  dialog,
  kubectl,
  rowOf,
} from './workloadsPage';

test.beforeAll(addObjectsToTry);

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
  await cluster(page, 'prod').getByText('60m of 100m').hover();
  await expect(page.getByRole('tooltip')).toHaveText('60% of the request');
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
    /Production: \d+ of \d+ pods ready. checkout-worker: The container worker keeps crashing/,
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
