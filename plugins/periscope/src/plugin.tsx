import {
  ApiBlueprint,
  createFrontendPlugin,
  PageBlueprint,
} from '@backstage/frontend-plugin-api';
import {
  EntityCardBlueprint,
  EntityContentBlueprint,
} from '@backstage/plugin-catalog-react/alpha';
import { isPeriscopeAvailable } from '@periscope/plugin-periscope-common';
import { RiRadarLine } from '@remixicon/react';
import { elevationApiFactory, periscopeApiFactory } from './apis';
import { isClusterEntity, isServiceOrAnnotated } from './filters';
import { pageRouteRef, workloadsRouteRef } from './routes';
import { screens } from './screens';

const api = ApiBlueprint.make({
  params: define => define(periscopeApiFactory),
});

const elevationApi = ApiBlueprint.make({
  name: 'borrow',
  params: define => define(elevationApiFactory),
});

const workloadsTab = EntityContentBlueprint.make({
  name: 'workloads',
  params: {
    path: '/workloads',
    title: 'Workloads',
    routeRef: workloadsRouteRef,
    filter: isServiceOrAnnotated,
    loader: screens.workloads,
  },
});

const healthCard = EntityCardBlueprint.make({
  name: 'health',
  params: {
    type: 'info',
    filter: isPeriscopeAvailable,
    loader: screens.health,
  },
});

const logsTab = EntityContentBlueprint.make({
  name: 'logs',
  params: {
    path: '/logs',
    title: 'Logs',
    filter: isPeriscopeAvailable,
    loader: screens.logs,
  },
});

const applyTab = EntityContentBlueprint.make({
  name: 'apply',
  params: {
    path: '/apply',
    title: 'Apply YAML',
    filter: isPeriscopeAvailable,
    loader: screens.apply,
  },
});

const helmTab = EntityContentBlueprint.make({
  name: 'helm',
  params: {
    path: '/helm',
    title: 'Helm',
    filter: isPeriscopeAvailable,
    loader: screens.helm,
  },
});

const auditTab = EntityContentBlueprint.make({
  name: 'audit',
  params: {
    path: '/audit',
    title: 'Audit',
    filter: isPeriscopeAvailable,
    loader: screens.audit,
  },
});

const clusterTab = EntityContentBlueprint.make({
  name: 'cluster',
  params: {
    path: '/cluster',
    title: 'Cluster',
    filter: isClusterEntity,
    loader: screens.cluster,
  },
});

const page = PageBlueprint.make({
  params: {
    path: '/periscope',
    title: 'Periscope',
    icon: <RiRadarLine />,
    routeRef: pageRouteRef,
    loader: screens.page,
  },
});

/** Periscope's page, entity tabs and health card. */
export const periscopePlugin = createFrontendPlugin({
  pluginId: 'periscope',
  extensions: [
    api,
    elevationApi,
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
