import { convertLegacyRouteRef } from '@backstage/core-compat-api';
import {
  BackstagePlugin,
  createComponentExtension,
  createPlugin,
  createRoutableExtension,
  RouteRef,
} from '@backstage/core-plugin-api';
import { elevationApiFactory, periscopeApiFactory } from '../apis';
import { pageRouteRef, workloadsRouteRef } from '../routes';
import { ScreenLoader, screens } from '../screens';
import { NewSystemApis } from './NewSystemApis';

const routes = {
  root: convertLegacyRouteRef(pageRouteRef),
  workloads: convertLegacyRouteRef(workloadsRouteRef),
};

/** The app finds it through any of the components below. */
export const periscopePlugin: BackstagePlugin<{
  root: RouteRef<undefined>;
  workloads: RouteRef<undefined>;
}> = createPlugin({
  id: 'periscope',
  apis: [periscopeApiFactory, elevationApiFactory],
  routes,
});

/** A screen that others link to needs a `mountPoint`. */
function provide(
  name: string,
  load: ScreenLoader,
  mountPoint?: RouteRef<undefined>,
): () => JSX.Element {
  const lazy = async (): Promise<() => JSX.Element> => {
    const screen = await load();
    return () => <NewSystemApis>{screen}</NewSystemApis>;
  };
  return periscopePlugin.provide(
    mountPoint
      ? createRoutableExtension({ name, component: lazy, mountPoint })
      : createComponentExtension({ name, component: { lazy } }),
  );
}

/** Every cluster, and the whole audit history. Mount it at `/periscope`. */
export const PeriscopePage = provide(
  'PeriscopePage',
  screens.page,
  routes.root,
);

/** The Workloads tab. Mount it at `/workloads`. */
export const EntityPeriscopeWorkloadsContent = provide(
  'EntityPeriscopeWorkloadsContent',
  screens.workloads,
  routes.workloads,
);

/** The Logs tab. */
export const EntityPeriscopeLogsContent = provide(
  'EntityPeriscopeLogsContent',
  screens.logs,
);

/** The Apply YAML tab. */
export const EntityPeriscopeApplyContent = provide(
  'EntityPeriscopeApplyContent',
  screens.apply,
);

/** The Helm tab. */
export const EntityPeriscopeHelmContent = provide(
  'EntityPeriscopeHelmContent',
  screens.helm,
);

/** The Audit tab. */
export const EntityPeriscopeAuditContent = provide(
  'EntityPeriscopeAuditContent',
  screens.audit,
);

/** The tab of a cluster's own Resource. */
export const EntityPeriscopeClusterContent = provide(
  'EntityPeriscopeClusterContent',
  screens.cluster,
);

/** A service's health on each cluster, for its overview. */
export const EntityPeriscopeHealthCard = provide(
  'EntityPeriscopeHealthCard',
  screens.health,
);
