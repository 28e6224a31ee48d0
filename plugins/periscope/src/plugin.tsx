import { Entity } from '@backstage/catalog-model';
import {
  ApiBlueprint,
  createFrontendPlugin,
  discoveryApiRef,
  fetchApiRef,
  identityApiRef,
  PageBlueprint,
} from '@backstage/frontend-plugin-api';
import {
  EntityCardBlueprint,
  EntityContentBlueprint,
} from '@backstage/plugin-catalog-react/alpha';
import { isPeriscopeAvailable } from '@periscope/plugin-periscope-common';
import { RiRadarLine } from '@remixicon/react';
import { LiveConnection } from './api/LiveConnection';
import { periscopeApiRef } from './api/PeriscopeApi';
import { PeriscopeClient } from './api/PeriscopeClient';
import { borrowApiExtension } from './borrow/borrowApiExtension';
import { pageRouteRef, workloadsRouteRef } from './routes';

const api = ApiBlueprint.make({
  params: define =>
    define({
      api: periscopeApiRef,
      deps: {
        discoveryApi: discoveryApiRef,
        fetchApi: fetchApiRef,
        identityApi: identityApiRef,
      },
      factory: ({ discoveryApi, fetchApi, identityApi }) =>
        new PeriscopeClient(
          discoveryApi,
          fetchApi,
          new LiveConnection(discoveryApi, identityApi),
        ),
    }),
});

/** A service without annotations gets the tab too, since that is where its owner learns which to add. */
function isServiceOrAnnotated(entity: Entity): boolean {
  return (
    isPeriscopeAvailable(entity) ||
    (entity.kind === 'Component' && entity.spec?.type === 'service')
  );
}

const workloadsTab = EntityContentBlueprint.make({
  name: 'workloads',
  params: {
    path: '/workloads',
    title: 'Workloads',
    routeRef: workloadsRouteRef,
    filter: isServiceOrAnnotated,
    loader: () =>
      import('./workloads/WorkloadsTab').then(m => <m.WorkloadsTab />),
  },
});

const healthCard = EntityCardBlueprint.make({
  name: 'health',
  params: {
    type: 'info',
    filter: isPeriscopeAvailable,
    loader: () => import('./workloads/HealthCard').then(m => <m.HealthCard />),
  },
});

const logsTab = EntityContentBlueprint.make({
  name: 'logs',
  params: {
    path: '/logs',
    title: 'Logs',
    filter: isPeriscopeAvailable,
    loader: () => import('./logs/LogsTab').then(m => <m.LogsTab />),
  },
});

const applyTab = EntityContentBlueprint.make({
  name: 'apply',
  params: {
    path: '/apply',
    title: 'Apply YAML',
    filter: isPeriscopeAvailable,
    loader: () => import('./apply/ApplyTab').then(m => <m.ApplyTab />),
  },
});

const helmTab = EntityContentBlueprint.make({
  name: 'helm',
  params: {
    path: '/helm',
    title: 'Helm',
    filter: isPeriscopeAvailable,
    loader: () => import('./helm/HelmTab').then(m => <m.HelmTab />),
  },
});

const auditTab = EntityContentBlueprint.make({
  name: 'audit',
  params: {
    path: '/audit',
    title: 'Audit',
    filter: isPeriscopeAvailable,
    loader: () => import('./audit/AuditTab').then(m => <m.AuditTab />),
  },
});

const clusterTab = EntityContentBlueprint.make({
  name: 'cluster',
  params: {
    path: '/cluster',
    title: 'Cluster',
    filter: entity =>
      entity.kind === 'Resource' && entity.spec?.type === 'kubernetes-cluster',
    loader: () => import('./clusters/ClusterTab').then(m => <m.ClusterTab />),
  },
});

const page = PageBlueprint.make({
  params: {
    path: '/periscope',
    title: 'Periscope',
    icon: <RiRadarLine />,
    routeRef: pageRouteRef,
    loader: () =>
      import('./clusters/ClustersPage').then(m => <m.ClustersPage />),
  },
});

/** Periscope's page, entity tabs and health card. */
export const periscopePlugin = createFrontendPlugin({
  pluginId: 'periscope',
  extensions: [
    api,
    borrowApiExtension,
    healthCard,
    workloadsTab,
    logsTab,
    applyTab,
    helmTab,
    auditTab,
    clusterTab,
    page,
  ],
});
