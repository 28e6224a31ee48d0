import { screen } from '@testing-library/react';
import { button, click, renderScreen } from '../../__testUtils__/renderScreen';
import { ObjectsView } from './ObjectsView';

const ROUTE = 'GET clusters/prod/helm/releases/shop/checkout/objects';
const RELEASE = { cluster: 'prod', storageNamespace: 'shop', name: 'checkout' };

const deployment = (name: string, state: string, more = {}) => ({
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  namespace: 'shop',
  name,
  state,
  drift: [],
  moreDrift: 0,
  ...more,
});

const show = (items: object[]) =>
  renderScreen(
    <ObjectsView
      release={RELEASE}
      revision={3}
      isLatest
      scope={{ labelSelector: 'app=checkout' }}
      linkTo={({ name }) => `/workloads/${name}`}
    />,
    { [ROUTE]: { items } },
  );

describe('ObjectsView', () => {
  it('puts missing and drifted objects first, and shows each drifted field', async () => {
    const drift = [
      {
        path: 'spec.replicas',
        expected: '2',
        live: '5',
        changedBy: ['kubectl'],
      },
    ];
    await show([
      deployment('same', 'in-sync'),
      deployment('hidden', 'denied'),
      deployment('scaled', 'drifted', { drift, moreDrift: 4 }),
      deployment('gone', 'missing'),
    ]);
    expect(screen.getByRole('status').textContent).toBe(
      '4 objects: 1 drifted, 1 missing, 1 not checked, 1 in sync.',
    );
    const [, ...rows] = screen.getAllByRole('row');
    expect(rows.map(({ textContent }) => textContent)).toEqual([
      expect.stringMatching(/^gone.*Missing$/),
      expect.stringMatching(
        /^scaled.*spec.replicasManifest2Live5Set bykubectlAnd 4 more fields/,
      ),
      expect.stringMatching(/^hidden.*Not checked$/),
      expect.stringMatching(/^same.*In sync$/),
    ]);
  });

  it("links only the service's own workloads", async () => {
    await show([
      deployment('web', 'in-sync', { labels: { app: 'checkout' } }),
      deployment('other', 'in-sync', { labels: { app: 'billing' } }),
    ]);
    expect(
      screen.getAllByRole('link').map(link => link.getAttribute('href')),
    ).toEqual(['/workloads/web']);
  });

  it('checks the same revision again on request', async () => {
    const { sent } = await show([deployment('web', 'in-sync')]);
    await click(button('Check again'));
    expect(sent(ROUTE).map(({ query }) => query)).toEqual([
      { revision: '3' },
      { revision: '3' },
    ]);
  });
});
