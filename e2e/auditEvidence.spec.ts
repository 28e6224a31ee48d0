import { expect, Page, test } from '@playwright/test';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, ServerResponse } from 'node:http';
import { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import {
  button,
  fillLedger,
  FORMULA,
  history,
  LEDGER,
  MARKUP,
  openHistory,
  rows,
  verification,
} from './auditPage';
import { demo, open } from './sharedDemo';

async function startExport(page: Page, format: string) {
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: format }).click();
}

async function exported(page: Page, format: string) {
  const download = page.waitForEvent('download');
  await startExport(page, format);
  const text = await readFile(await (await download).path(), 'utf8');
  return text.trimEnd().split(/\r?\n/);
}

test.beforeAll(fillLedger);

test('an export holds what the filters match, and is itself recorded', async ({
  page,
}) => {
  await openHistory(page, 'auditor', `${LEDGER}&outcome=denied`);
  const lines = await exported(page, 'NDJSON');
  expect(lines.map(line => JSON.parse(line))).toMatchObject([
    { actor: 'user:default/reader', name: MARKUP },
    { actor: 'user:default/reader', name: FORMULA },
  ]);
  await expect(button(page, 'Export')).toBeFocused();
  expect(await exported(page, 'CSV')).toEqual([
    expect.stringContaining('requestId'),
    expect.stringContaining(MARKUP),
    expect.stringContaining(`'${FORMULA}`),
  ]);

  await page.goto(`${demo.url}/periscope/audit?verb=export`);
  await expect(rows(page).first()).toContainText(
    /auditor.*export.*CSV.*Audit history.*Success.*2 records/,
  );
});

test('an export that is cancelled, or whose stream breaks, saves nothing', async ({
  page,
}) => {
  const streams: ServerResponse[] = [];
  const server = createServer((_, response) => {
    streams.push(response);
    response.setHeader('content-type', 'application/x-ndjson');
    response.write('{}\n'.repeat(1000));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await page.route('**/audit/export?*', route => route.continue({ url }));
  const downloads: string[] = [];
  page.on('download', download => downloads.push(download.suggestedFilename()));
  const begin = async () => {
    await startExport(page, 'NDJSON');
    await expect(history(page)).toContainText(/[1-3] kB so far/);
  };

  try {
    await openHistory(page, 'auditor');
    await begin();
    await Promise.all([
      once(streams[0], 'close'),
      button(page, 'Cancel').click(),
    ]);
    await expect(history(page)).not.toContainText('so far');

    const failure = /no file was saved.*ended before the last line/;
    await begin();
    streams[1].destroy();
    await expect(history(page).getByRole('alert')).toContainText(failure);
    await begin();
    streams[2].end('{"id":');
    await expect(history(page).getByRole('alert')).toContainText(failure);
    expect(downloads).toEqual([]);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});

test('verification finds the chain intact, and names an entry that was edited in the database', async ({
  page,
  browser,
}) => {
  await openHistory(page, 'auditor');
  await button(page, 'Verification').click();
  await button(page, 'Verify now').click();
  await expect(verification(page)).toContainText(
    /Verified intact on .*\([\d,]+ records\).*kept for 90 days/,
  );

  const database = new DatabaseSync(
    join(demo.stateDir, 'database/periscope.sqlite'),
    { timeout: 10_000 },
  );
  const entry = database
    .prepare(
      "select seq, record_id, actor from audit_entries where name = ? and phase = 'intent'",
    )
    .get(FORMULA)!;
  const setActor = database.prepare(
    'update audit_entries set actor = ? where seq = ?',
  );
  try {
    setActor.run('user:default/writer', entry.seq);
    await button(page, 'Verify now').click();
    const alert = verification(page).getByRole('alert');
    await expect(alert).toContainText(`chain is broken at entry ${entry.seq}`);
    await expect(alert).toContainText(String(entry.record_id));

    const readers = await browser.newPage();
    await open(readers, 'reader', 'checkout/audit?view=records');
    await expect(verification(readers).getByRole('alert')).toContainText(
      /chain is broken.*Tell an audit admin/,
    );
    await readers.close();
  } finally {
    setActor.run(entry.actor, entry.seq);
    database.close();
  }
  await button(page, 'Verify now').click();
  await expect(verification(page)).toContainText('Verified intact');
  await expect(verification(page).getByRole('alert')).toBeHidden();
});

test('a head from the logs is checked against the chain', async ({ page }) => {
  const { head } = (await demo.call('auditor', 'periscope/audit/verify', {}))
    .json;
  await openHistory(page, 'auditor');
  await button(page, 'Verification').click();
  await button(page, 'Check a logged head').click();
  for (const [text, finding] of [
    ['nonsense', 'The head could not be checked'],
    [`9999${head}`, 'The check failed'],
    [head, 'The chain is intact, and holds this head'],
  ]) {
    await page.getByRole('textbox', { name: 'Head' }).fill(text);
    await button(page, 'Check').click();
    await expect(page.getByRole('dialog')).toContainText(finding);
  }
});
