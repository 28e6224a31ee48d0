import { Page } from '@playwright/test';
import { demo } from './sharedDemo';

const LABELS = { 'backstage.io/kubernetes-id': 'checkout' };

export const cluster = (page: Page, name = 'staging') =>
  page.getByRole('region', { name: `Cluster ${name}` });
export const rowOf = (page: Page, object: string) =>
  cluster(page)
    .getByRole('row')
    .filter({ has: page.getByRole('link', { name: object, exact: true }) });
export const drawerAt = (object: string) =>
  `checkout/workloads?cluster=staging&object=${object.replace('/', '/shop/')}`;
export const dialog = (page: Page) => page.getByRole('dialog').last();
export const press = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true }).click();
export const kubectl = (line: string) =>
  demo.admin('staging').kubectl([...line.split(' '), '--namespace=shop']);

/** A StatefulSet, a CronJob and a ConfigMap of `checkout`, named `tried`. */
export function addObjectsToTry() {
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
}
