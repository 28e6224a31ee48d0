import { ApiProvider } from '@backstage/core-app-api';
import { EntityProvider } from '@backstage/plugin-catalog-react';
import { ClusterList } from '@periscope/plugin-periscope-common';
import { render, screen } from '@testing-library/react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { ApplyTab } from './ApplyTab';
import { ClusterTab } from './ClusterTab';

jest.mock('../hooks/useOnGrantChange', () => ({ useOnGrantChange: () => {} }));
jest.mock('../hooks/useSubPath', () => ({
  useSubPath: () => ({ base: '', segments: [] }),
}));
jest.mock('./ClusterBrowser', () => ({
  ClusterBrowser: ({ name }) => `Browsing ${name}`,
}));
jest.mock('../features/apply/ApplyForm', () => ({
  ApplyForm: ({ clusters }) => `Applying to ${clusters.map(c => c.name)}`,
}));
jest.mock('@backstage/plugin-catalog-react', () => ({
  ...jest.requireActual('@backstage/plugin-catalog-react'),
  useEntityRefLink: () => () => '/entity',
}));

const REF = 'resource:default/production';
const PROD = { name: 'prod', hasAccess: true };
const REJECTION = { entityRef: REF, message: 'It asks to skip TLS checks.' };

function show(tab: JSX.Element, answer: Partial<ClusterList>): jest.Mock {
  const listClusters = jest
    .fn()
    .mockResolvedValue({ items: [], problems: [], ...answer });
  const entity = {
    apiVersion: 'backstage.io/v1alpha1',
    kind: 'Resource',
    metadata: { name: 'production' },
  };
  const api = { listClusters };
  render(
    <ApiProvider
      apis={{
        get: ({ id }) => (id === periscopeApiRef.id ? api : undefined),
      }}
    >
      <EntityProvider entity={entity}>{tab}</EntityProvider>
    </ApiProvider>,
  );
  return listClusters;
}

describe("an entity's clusters", () => {
  it.each([
    [
      'the cluster that it stands for',
      <ClusterTab />,
      { items: [PROD] },
      'Browsing prod',
    ],
    [
      'its rejection, to its owner',
      <ClusterTab />,
      { problems: [REJECTION] },
      REJECTION.message,
    ],
    [
      'no warning to other users',
      <ClusterTab />,
      {},
      'This cluster is not available in Periscope',
    ],
    ['where to apply', <ApplyTab />, { items: [PROD] }, 'Applying to prod'],
    [
      'nowhere to apply',
      <ApplyTab />,
      { unregistered: [REF] },
      `No cluster is registered as "${REF}"`,
    ],
  ])('show %s', async (_, tab, answer, text) => {
    const listClusters = show(tab, answer);
    expect(await screen.findByText(text, { exact: false })).toBeTruthy();
    expect(listClusters).toHaveBeenCalledWith(
      { entityRef: REF },
      expect.anything(),
    );
  });
});
