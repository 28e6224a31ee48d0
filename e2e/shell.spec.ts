import { expect, Page, test } from '@playwright/test';
import { demo, open, seriousAxeFindings } from './sharedDemo';

const POD = 'checkout/workloads?cluster=staging&object=Pod/shop/toolbox';

const dialog = (page: Page) => page.getByRole('dialog').last();
const button = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true });
const screen = (page: Page) => page.locator('.xterm-rows');
const kubectl = (line: string) =>
  demo.admin('staging').kubectl([...line.split(' '), '--namespace=shop']);
const recordsOf = async (query: string) =>
  (await demo.call('auditor', `periscope/audit?name=toolbox&${query}`)).json
    .items;

async function openShell(page: Page, container: string) {
  await button(page, 'Shell').click();
  await page.getByRole('menuitem', { name: container }).click();
}

async function enter(page: Page, line: string) {
  await page.keyboard.type(`${line}\n`);
}

async function openReplay(page: Page, role: string, requestId: string) {
  await page.goto(`${demo.url}/periscope/audit?requestId=${requestId}`);
  await page.getByRole('button', { name: role, exact: true }).click();
  await page.getByRole('link', { name: 'Details of exec-closed' }).click();
  await button(page, 'Replay').click();
}

test.beforeAll(async () => {
  await demo.admin('staging').apply({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { name: 'toolbox', namespace: 'shop' },
    spec: {
      containers: [
        { name: 'full', image: 'web:1', ports: [{ containerPort: 80 }] },
        { name: 'small', image: 'idle:1-alpine' },
        { name: 'bare', image: 'distroless/idle:1' },
      ],
    },
  });
  await kubectl('wait --for=condition=Ready pod/toolbox');
});
test.afterAll(() => kubectl('delete pod/toolbox --now'));

for (const colorScheme of ['light', 'dark'] as const) {
  test(`triager types in a shell and auditor replays it, in the ${colorScheme} theme`, async ({
    browser,
  }) => {
    const options = {
      colorScheme,
      permissions: ['clipboard-read', 'clipboard-write'],
    };
    const page = await browser
      .newContext(options)
      .then(context => context.newPage());
    await open(page, 'triager', POD);
    await openShell(page, 'full');
    await expect(dialog(page)).toContainText('This shell is recorded');
    await expect(screen(page)).toContainText('toolbox:~');

    // Tab completes and Escape is the shell's: neither leaves the terminal.
    await enter(page, 'touch completed-name');
    await page.keyboard.type('ls completed-');
    await page.keyboard.press('Tab');
    await enter(page, '| tr a-z A-Z');
    await expect(screen(page)).toContainText('COMPLETED-NAME');
    await enter(page, 'cat -v');
    await page.keyboard.press('Escape');
    await expect(screen(page)).toContainText('^[');
    await page.keyboard.press('Control+c');
    await expect(screen(page)).toContainText(/\^C\s*toolbox:~/);
    await page.evaluate(() =>
      navigator.clipboard.writeText('echo "<b>é$((6 * 7))</b>"'),
    );
    await page.keyboard.press('Control+v');
    await enter(page, '');
    await expect(screen(page)).toContainText('<b>é42</b>');

    const rows = screen(page).locator('> div');
    const rowsBefore = await rows.count();
    await page.setViewportSize({ width: 1280, height: 900 });
    await expect.poll(() => rows.count()).toBeLessThan(rowsBefore);
    await enter(page, 'echo rows=$(stty size)');
    await expect(screen(page)).toContainText(`rows=${await rows.count()} `);
    expect.soft(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);
    await enter(page, 'exit 3');
    await expect(dialog(page).getByRole('alert')).toContainText(
      'exited with code 3',
    );
    await page.keyboard.press('Shift+Tab');
    await expect.soft(button(page, 'Close')).toBeFocused();
    await page.context().close();

    await expect
      .poll(async () => (await recordsOf('limit=1'))[0])
      .toMatchObject({ verb: 'exec-closed', exitCode: 3 });
    const [{ requestId }] = await recordsOf('limit=1');
    const audit = await browser
      .newContext(options)
      .then(context => context.newPage());
    await openReplay(audit, 'auditor', requestId);
    await expect(dialog(audit)).toContainText('It matches the hash');
    await expect(screen(audit)).toContainText('<b>é42</b>');
    await dialog(audit).getByRole('slider').press('End');
    await expect(screen(audit)).toContainText('exit 3');
    expect.soft(await seriousAxeFindings(audit, '[role="dialog"]')).toEqual([]);
    await dialog(audit).getByRole('slider').press('Home');
    await button(audit, 'Pause').click();
    await expect(screen(audit)).not.toContainText('exit 3');
    const download = audit.waitForEvent('download');
    await button(audit, 'Download').click();
    expect((await download).suggestedFilename()).toBe(`${requestId}.cast`);
    expect((await recordsOf('verb=replay'))[0]).toMatchObject({
      actor: 'user:default/auditor',
      outcome: 'success',
      recording: requestId,
    });
    await audit.context().close();
  });
}

test("another user who sees a shell's record may not replay it", async ({
  page,
}) => {
  const [{ requestId }] = await recordsOf('verb=exec-closed');
  await openReplay(page, 'admin', requestId);
  await expect(dialog(page).getByRole('alert')).toContainText(
    'Only the user who opened a shell',
  );
});

test('a container without bash gets sh, one without either says so, and a flood can be stopped', async ({
  page,
}) => {
  await open(page, 'triager', POD);
  await openShell(page, 'bare');
  await expect(dialog(page).getByRole('alert')).toContainText(
    'This container has no shell',
  );
  await button(page, 'Close').click();

  await openShell(page, 'small');
  await expect(dialog(page)).toContainText('has no bash, so this is sh');
  await enter(page, 'yes flood | tr a-z A-Z');
  await expect(screen(page)).toContainText('FLOOD');
  await page.keyboard.press('Control+c');
  await enter(page, 'echo calm$((1 + 1))');
  await expect(screen(page)).toContainText('calm2', { timeout: 30_000 });
  await page.close();
  await expect
    .poll(async () => (await recordsOf('verb=exec-closed'))[0])
    .toMatchObject({
      container: 'small',
      program: 'sh',
      ended: 'disconnected',
    });
});

test('an idle warning can be answered, and the end is told in words', async ({
  page,
}) => {
  // The backend's ten minutes are tested there. This plays its part.
  await page.routeWebSocket(/\/upgrade\?/, socket => {
    const tell = (message: object) => socket.send(JSON.stringify(message));
    tell({ type: 'opened', requestId: '', recorded: false });
    tell({ type: 'idle', secondsLeft: 60, message: 'This shell is idle' });
    socket.onMessage(
      message =>
        message === '{"type":"active"}' &&
        tell({
          type: 'closed',
          ended: 'shutdown',
          message: 'The backend stopped',
        }),
    );
  });
  await open(page, 'triager', POD);
  await openShell(page, 'full');
  await expect(dialog(page)).toContainText('Its output is not recorded');
  await button(page, 'Keep it open').click();
  await expect(dialog(page).getByRole('alert')).toContainText(
    'The backend stopped',
  );
  await button(page, 'New shell').click();
  await expect(dialog(page).getByRole('alert')).toContainText(
    'This shell is idle',
  );
});

test('reader is told why there is no shell, and an attempt is denied and recorded', async ({
  page,
}) => {
  await open(page, 'reader', POD);
  await expect(dialog(page)).toContainText(
    /Your tier on staging is read, which may not .*get or create pods\/exec in shop \(Shell\)/,
  );
  await expect(button(page, 'Shell')).toBeDisabled();
  await expect(button(page, 'Port-forward')).toBeDisabled();

  // As for a user who lost the tier after the drawer had loaded.
  await page.route(/\/shell\?/, async route => {
    const options = await (await route.fetch()).json();
    await route.fulfill({ json: { ...options, exec: { allowed: true } } });
  });
  await page.reload();
  await openShell(page, 'full');
  await expect(dialog(page).getByRole('alert')).toContainText(
    'may not get or create pods/exec',
  );
  expect(await recordsOf('actor=reader')).toMatchObject([
    { verb: 'exec', outcome: 'denied', container: 'full' },
  ]);
});

test('Port-forward gives the command', async ({ page }) => {
  await open(page, 'triager', POD);
  await button(page, 'Port-forward').click();
  await expect(dialog(page).locator('code')).toHaveText(
    `periscope run --url ${demo.url} --cluster staging -- kubectl port-forward -n shop pod/toolbox 8080:80`,
  );
  await dialog(page).getByLabel('Port in the cluster').fill('80; id');
  await expect(dialog(page).getByRole('alert')).toContainText(
    'A port is a number',
  );
});
