import { expect, Page, test } from '@playwright/test';
import { appendFile, glob, readFile } from 'node:fs/promises';
import { demo, open, seriousAxeFindings } from './sharedDemo';

const staging = demo.admin('staging');
const kubectl = (...args: string[]) => staging.kubectl(['-n=shop', ...args]);
const lines = (page: Page) => page.getByRole('log');
const button = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true });
const TALKER = 'checkout/logs?cluster=staging&pod=talker';

async function search(page: Page, text: string) {
  await page.getByRole('searchbox', { name: 'Search the logs' }).fill(text);
  await page.keyboard.press('Enter');
}

let say: (...messages: string[]) => Promise<void>;

test.beforeAll(async () => {
  await kubectl(
    'run',
    'talker',
    '--image=idle',
    '--labels=backstage.io/kubernetes-id=checkout',
  );
  await kubectl('wait', '--for=condition=Ready', 'pod/talker');
  const [file] = await Array.fromAsync(
    glob(`${demo.stateDir}/staging/nodes/*/pods/shop_talker_*/talker/0.log`),
  );
  let count = 0;
  say = (...messages) => {
    const time = new Date().toISOString().slice(0, -1);
    return appendFile(
      file,
      messages
        .map(
          text =>
            `${time}${String(count++).padStart(6, '0')}Z stdout F ${text}\n`,
        )
        .join(''),
    );
  };
  await say(
    ...Array.from({ length: 1200 }, (_, n) => `line ${n};`),
    '\x1b[31mdisk fu\x1b[1mll\x1b[0m <b>as text</b>',
    '{"order":9007199254740993,"items":["a"]}',
  );
});
test.afterAll(() => kubectl('delete', 'pod/talker'));

test('a service is followed on both clusters, through a restart, over the live socket', async ({
  page,
}) => {
  const posts: string[] = [];
  page.on(
    'request',
    request =>
      request.url().endsWith('/periscope/logs') && posts.push(request.url()),
  );
  await open(page, 'reader', 'checkout/logs?container=web');
  await expect(
    page.getByRole('status').filter({ hasText: 'Following' }),
  ).toBeVisible();
  await expect(lines(page)).toContainText(/staging checkout-/);
  await expect(lines(page)).toContainText(/prod checkout-/);

  await kubectl('rollout', 'restart', 'deploy/checkout');
  await expect(lines(page)).toContainText('listening');
  await expect(lines(page)).toContainText('shutting down');
  await kubectl('rollout', 'status', 'deploy/checkout');
  const times = await lines(page)
    .locator('time')
    .evaluateAll(all => all.map(one => one.getAttribute('datetime')));
  expect(times).toEqual(times.toSorted());

  await page.getByRole('button', { name: /\d+ containers/ }).click();
  await expect(page.getByRole('dialog')).toContainText(
    /pod deleted · last line/,
  );
  const listed = page.getByRole('dialog').getByRole('listitem');
  await expect(listed.filter({ hasText: 'prod-node' }).first()).toContainText(
    /last line .* · [\d.]+ (B|KiB|MiB), read on its node/,
  );
  await expect(listed.filter({ hasText: /staging.*its node/ })).toHaveCount(0);
  expect(posts).toEqual([]);
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`colours are drawn, markup is text, and a search highlights (${colorScheme})`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await open(page, 'reader', TALKER);
    await expect(lines(page)).toContainText('disk full <b>as text</b>');
    const colourOf = (text: string) =>
      lines(page)
        .getByText(text)
        .evaluate(one => getComputedStyle(one).color);
    expect(await colourOf('disk fu')).not.toBe(await colourOf('as text'));
    await button(page, 'Show as indented JSON').click();
    await expect(lines(page)).toContainText('"order": 9007199254740993,');
    expect(await seriousAxeFindings(page, '[aria-label="Logs"]')).toEqual([]);

    await search(page, 'K FULL');
    await expect(lines(page).locator('mark')).toHaveText(['k fu', 'll']);
    await page.getByRole('button', { name: 'Regular expression' }).click();
    await search(page, '^line 7[0-1];');
    await page.reload();
    await expect(lines(page).locator('mark')).toHaveText([
      'line 70;',
      'line 71;',
    ]);
    await search(page, '(');
    await expect(page.getByRole('alert')).toContainText(
      'not a regular expression',
    );
  });
}

test('it scrolls back, jumps to the head, pauses without loss, and downloads', async ({
  page,
}) => {
  await open(page, 'reader', TALKER);
  await expect(lines(page).getByText('line 1199;')).toBeInViewport();
  await lines(page).evaluate(element => element.scrollTo(0, 0));
  await expect(lines(page)).toContainText('line 700;');
  await expect(lines(page).getByText('line 703;')).toBeInViewport();

  await button(page, 'Head').click();
  await expect(lines(page).getByText('line 0;')).toBeInViewport();
  await lines(page).evaluate(element => element.scrollTo(0, 1e6));
  await expect(lines(page)).toContainText('line 501;');

  await button(page, 'Tail').click();
  await expect(lines(page)).toContainText('disk full');
  await button(page, 'Pause').click();
  await say('while paused', 'while paused');
  await button(page, 'Follow').click();
  await expect(lines(page).getByText('while paused')).toHaveCount(2);
  await expect(lines(page).getByText('disk fu')).toHaveCount(1);

  const download = page.waitForEvent('download');
  await button(page, 'Download').click();
  const saved = await readFile(await (await download).path(), 'utf8');
  expect(
    saved.match(/staging\/shop\/talker\/talker line \d+;\n/g),
  ).toHaveLength(1200);
});

for (const isBlocked of [false, true]) {
  test(
    isBlocked
      ? 'without sockets it follows over HTTP'
      : 'a lost socket loses and repeats no line',
    async ({ page }) => {
      const word = isBlocked ? 'echo' : 'twin';
      let cut = async () => {};
      await page.routeWebSocket('**/periscope/live', async socket => {
        if (isBlocked) {
          await socket.close();
        } else {
          socket.connectToServer();
          cut = () => socket.close();
        }
      });
      await open(page, 'reader', TALKER);
      await say(word);
      await expect(lines(page).getByText(word)).toHaveCount(1);
      await cut();
      await say(word, `after ${isBlocked}`);
      await expect(lines(page)).toContainText(`after ${isBlocked}`);
      await expect(lines(page).getByText(word)).toHaveCount(2);
    },
  );
}

test("a problem is one click from its pod's logs, and the outsider is told why not", async ({
  page,
  browser,
}) => {
  await open(page, 'reader');
  await page.getByRole('link', { name: 'Show its logs' }).first().click();
  await expect(page.getByRole('dialog').getByRole('log')).toContainText(
    'QUEUE_URL is missing',
  );
  expect(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);

  const other = await browser.newPage();
  await open(other, 'outsider', 'checkout/logs');
  await expect(other.getByRole('alert')).toContainText('no tier');
});
