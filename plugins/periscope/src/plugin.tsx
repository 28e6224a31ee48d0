import { Entity } from '@backstage/catalog-model';
import {
  ApiBlueprint,
  createFrontendPlugin,
  discoveryApiRef,
  fetchApiRef,
} from '@backstage/frontend-plugin-api';
import { EntityContentBlueprint } from '@backstage/plugin-catalog-react/alpha';
import { isPeriscopeAvailable } from '@periscope/plugin-periscope-common';
import { periscopeApiRef } from './api/PeriscopeApi';
import { PeriscopeClient } from './api/PeriscopeClient';
import { workloadsRouteRef } from './routes';

const api = ApiBlueprint.make({
  params: define =>
    define({
      api: periscopeApiRef,
      deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
      factory: ({ discoveryApi, fetchApi }) =>
        new PeriscopeClient(discoveryApi, fetchApi),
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

/** Periscope's entity tabs. */
export const periscopePlugin = createFrontendPlugin({
  pluginId: 'periscope',
  extensions: [api, workloadsTab, applyTab, helmTab, auditTab],
});
