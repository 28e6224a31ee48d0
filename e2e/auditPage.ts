import { expect, Page } from '@playwright/test';
import { demo } from './sharedDemo';

export const DOCUMENTS = 12;
export const MARKUP = '<img src=x onerror=alert(1)>';
export const FORMULA = '=1+1';
export const LEDGER = 'cluster=staging&namespace=ledger';
const PROXY = 'periscope/clusters/staging/proxy/api/v1';

export const history = (page: Page) =>
  page.getByRole('region', { name: 'Audit history' });
export const verification = (page: Page) =>
  page.getByRole('region', { name: 'Verification' });
export const chart = (page: Page) =>
  page.getByRole('group', { name: 'Records over time' });
export const rows = (page: Page) =>
  history(page).locator('tbody').getByRole('row');
export const button = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true });
export const field = (page: Page, name: string) =>
  page.getByRole('combobox', { name, exact: true });

export async function openHistory(page: Page, role: string, query = '') {
  await page.goto(`${demo.url}/periscope/audit?${query}`);
  await button(page, role).click();
}

/** In `ledger`: an apply by writer, which has two records a document, and then two denied calls by reader. */
export async function fillLedger() {
  // Another file, or a worker that replaces a failed one, finds them there.
  const { status } = await demo.call('admin', `${PROXY}/namespaces`, {
    metadata: { name: 'ledger' },
  });
  if (status === 409) {
    return;
  }
  const { json } = await demo.call(
    'writer',
    'periscope/clusters/staging/apply?namespace=ledger',
    {
      apiVersion: 'v1',
      kind: 'List',
      items: Array.from({ length: DOCUMENTS }, (_, index) => ({
        apiVersion: 'v1',
        kind: 'ConfigMap',
        metadata: { name: `page-${index}` },
      })),
    },
  );
  expect(json.documents).toHaveLength(DOCUMENTS);
  for (const name of [FORMULA, MARKUP]) {
    await demo.call('reader', `${PROXY}/namespaces/ledger/configmaps`, {
      metadata: { name },
    });
  }
}
