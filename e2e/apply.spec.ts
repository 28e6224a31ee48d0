import { expect, Page, test } from '@playwright/test';
import {
  demo,
  open,
  openRecords,
  openTab,
  seriousAxeFindings,
} from './sharedDemo';

const kubectl = (...args: string[]) => demo.admin('staging').kubectl(args);

const fiveDocuments = (namespace: string) => `apiVersion: v1
kind: ConfigMap
metadata: { name: basket, namespace: ${namespace} }
data: { note: <b>bold</b> }
---
apiVersion: v1
kind: Namespace
metadata: { name: ${namespace} }
---
# nothing here
---
apiVersion: v1
kind: Secret
metadata: { name: basket, namespace: ${namespace} }
stringData: { password: hunter2-hunter2 }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: basket, namespace: ${namespace} }
spec:
  selector: { matchLabels: { app: basket } }
  template:
    metadata: { labels: { app: basket } }
    spec: { containers: [{ name: web, image: basket-web }] }
---
apiVersion: v1
kind: Service
metadata: { name: basket, namespace: ${namespace} }
spec: { ports: [{ port: 80 }] }
`;

const configMap = (name: string, more = '') =>
  `apiVersion: v1\nkind: ConfigMap\nmetadata: { name: ${name}${more} }\n`;

function screen(page: Page) {
  const preview = page.getByRole('region', { name: 'Preview' });
  return {
    preview,
    editor: page.getByRole('textbox', { name: 'Manifest' }),
    footer: preview.getByRole('status'),
    notice: preview.getByRole('alert'),
    row: (name: string) => preview.getByRole('listitem', { name, exact: true }),
    dryRun: preview.getByRole('button', { name: 'Dry run' }),
    apply: preview.getByRole('button', { name: /^Apply/ }),
  };
}

async function openApply(page: Page, role: string, text: string) {
  await open(page, role, 'checkout/apply');
  await page.getByRole('button', { name: /Cluster/ }).click();
  await page.getByRole('option', { name: /staging/ }).click();
  await screen(page).editor.fill(text);
  return screen(page);
}

const browse = (page: Page, buffer: Buffer) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name: 'app.yaml', mimeType: 'text/yaml', buffer });

test('admin dry-runs five documents, and applies them in one go', async ({
  page,
}) => {
  const violations: string[] = [];
  page.on(
    'console',
    message =>
      /Content Security Policy/.test(message.text()) &&
      violations.push(message.text()),
  );
  const { footer, row, dryRun, apply, notice, preview } = await openApply(
    page,
    'admin',
    fiveDocuments('basket'),
  );
  await expect(footer).toHaveText('5 valid docs ready, 1 skipped');
  await expect(row('Namespace basket')).toContainText('cluster-scoped');
  await expect(row('Service basket')).toContainText('ns:basket');
  await expect(row('Service basket')).toContainText(
    "outside the service's namespace, shop",
  );

  await dryRun.click();
  await expect(notice).toContainText('5 documents passed the checks');
  await expect(row('Deployment basket')).toContainText('Deferred');
  expect(await kubectl('get', 'ns/basket', '--ignore-not-found')).toBe('');

  await apply.click();
  await expect(footer).toHaveText('5 applied, 1 skipped');
  await expect(page.getByText('Applied to staging')).toBeVisible();
  expect(
    await kubectl(
      'get',
      '-n=basket',
      'cm/basket',
      'secret/basket',
      'deploy/basket',
      'svc/basket',
      '-o=name',
    ),
  ).toMatch(/^(\S+\/basket\n){4}$/);
  for (const kind of ['Secret', 'ConfigMap']) {
    await row(`${kind} basket`)
      .getByRole('button', { name: 'Full object' })
      .click();
  }
  await expect(preview).toContainText('password: <hidden>');
  await expect(preview).toContainText('note: <b>bold</b>');
  expect(violations).toEqual([]);

  await page.getByRole('link', { name: 'See workloads' }).click();
  await expect(
    page.getByRole('region', { name: 'Cluster staging' }),
  ).toBeVisible();
});

test('for writer the Namespace is denied, and nothing is created', async ({
  page,
}) => {
  const { footer, row, dryRun, apply, notice } = await openApply(
    page,
    'writer',
    fiveDocuments('denied'),
  );
  await expect(footer).toHaveText('4 valid docs ready, 1 skipped, 1 denied');
  await expect(row('Namespace denied')).toContainText(
    'may not patch namespaces across the cluster',
  );
  await expect(apply).toBeDisabled();
  await dryRun.click();
  await expect(notice).toContainText('Nothing was applied');
  await expect(apply).toBeDisabled();
  expect(await kubectl('get', 'ns/denied', '--ignore-not-found')).toBe('');
});

for (const [colorScheme, role, minute] of [
  ['light', 'writer', 6],
  ['dark', 'maintainer', 7],
] as const) {
  test(`a conflict is forced, once, in the ${colorScheme} theme`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    const text = `apiVersion: batch/v1\nkind: CronJob # "by" Helm\nmetadata: { name: "checkout-report" }\nspec:\n  schedule: '${minute} * * * *'\n`;
    const { row, apply, notice } = await openApply(page, role, text);
    const cronJob = row('CronJob checkout-report');
    await apply.click();
    await expect(cronJob).toContainText(/owns \.spec\.schedule/);
    await expect(cronJob).toContainText(
      'Helm manages this object (release checkout)',
    );
    await expect(apply).toBeDisabled();

    await cronJob.getByText('Force this document, once').click();
    await expect(cronJob.getByRole('group')).toContainText(
      `+  schedule: ${minute} * * * *`,
    );
    expect(
      await seriousAxeFindings(page, '.cm-editor, [aria-label=Preview]'),
    ).toEqual([]);
    await apply.click();
    await expect(notice).toContainText('1 document applied');
    await expect(cronJob.getByText('Force this document, once')).toBeHidden();

    await openRecords(page);
    await expect(page.getByRole('row').nth(1)).toContainText(
      /apply.*update, forced.*checkout-report.*Success.*spec.schedule/,
    );
  });
}

test('an error is marked on its line, and the draft outlasts a change of tab but not a reload', async ({
  page,
}) => {
  const { footer, row, apply, editor } = await openApply(
    page,
    'writer',
    `${configMap('fine')}---\nkind: a: b\n`,
  );
  await expect(footer).toHaveText('1 valid doc ready, 1 invalid');
  await expect(row('Document at line 5')).toContainText('Line 5, column 8');
  await expect(page.locator('.cm-line:has(.cm-lintRange-error)')).toHaveText(
    'kind: a: b',
  );
  await expect(apply).toBeDisabled();

  await openTab(page, 'Workloads');
  await openTab(page, 'Apply YAML');
  await expect(footer).toHaveText('1 valid doc ready, 1 invalid');
  expect(
    await page.evaluate(() => JSON.stringify([localStorage, sessionStorage])),
  ).not.toContain('fine');
  await page.reload();
  await expect(editor).toContainText('Paste YAML');
});

test('a file is read as bytes, whether browsed for or dropped', async ({
  page,
}) => {
  const { editor } = await openApply(page, 'writer', configMap('typed'));
  await browse(page, Buffer.from('a: café', 'latin1'));
  await expect(
    page.getByText('Line 1, column 7: the file is not UTF-8'),
  ).toBeVisible();
  await expect(editor).toContainText('typed');

  const bytes = [
    ...Buffer.from(
      `\uFEFF${configMap('dropped')}data: { a: café }\r\n`,
      'utf16le',
    ),
  ];
  const dataTransfer = await page.evaluateHandle(content => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(content)], 'app.yaml'));
    return transfer;
  }, bytes);
  await editor.dispatchEvent('drop', { dataTransfer });
  await expect(editor).toHaveText(/^apiVersion.*dropped.*café }$/);
});

test('a deletion needs confirming', async ({ page }) => {
  await kubectl('create', '-n=shop', 'configmap', 'going');
  const text = configMap('going', ', deletionTimestamp: 2026-01-01T00:00:00Z');
  const { row, apply, footer } = await openApply(page, 'writer', text);
  await expect(row('ConfigMap going')).toContainText('deleteAllowed');
  await expect(apply).toBeDisabled();
  await page.getByText('Yes, delete the object').click();
  await apply.click();
  await expect(footer).toHaveText('1 applied');
  expect(
    await kubectl('get', '-n=shop', 'cm/going', '--ignore-not-found'),
  ).toBe('');
});

test('a cancelled run says exactly what was applied', async ({ page }) => {
  const { apply, footer, notice } = await openApply(page, 'writer', '');
  const many = Array.from({ length: 1000 }, (_, i) =>
    configMap(`many-${i}`, ', labels: { many: here }'),
  );
  await browse(page, Buffer.from(many.join('---\n')));
  await apply.click();
  await expect(footer).toContainText(/\d applied/);
  await openTab(page, 'Overview');
  await openTab(page, 'Apply YAML');
  await page.getByRole('button', { name: 'Cancel run' }).click();
  await expect(notice).toContainText('The run was cancelled');

  const made = (await kubectl('get', '-n=shop', 'cm', '-l=many', '-o=name'))
    .trim()
    .split('\n').length;
  await expect(footer).toHaveText(
    `${made} applied, ${1000 - made} not attempted`,
  );
});

test('reader may not apply, and outsider is told why there is no form', async ({
  page,
}) => {
  const { row, apply } = await openApply(
    page,
    'reader',
    configMap('forbidden'),
  );
  await expect(row('ConfigMap forbidden')).toContainText(
    'may not patch configmaps in shop',
  );
  await expect(apply).toBeDisabled();
  await page.getByText('Switch: reader').click();
  await page.getByRole('button', { name: 'outsider' }).click();
  await expect(page.getByText('have no tier on any cluster')).toBeVisible();
});
