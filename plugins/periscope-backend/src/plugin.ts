import {
  coreServices,
  createBackendPlugin,
} from '@backstage/backend-plugin-api';
import { catalogServiceRef } from '@backstage/plugin-catalog-node';
import { periscopePermissions } from '@periscope/plugin-periscope-common';
import { accessRoutes } from './access/accessRoutes';
import { applyRoutes } from './apply/applyRoutes';
import { auditRoutes } from './audit/auditRoutes';
import { AuditWriter } from './audit/AuditWriter';
import { openAuditDatabase } from './audit/auditEntries';
import { openClusters } from './clusters/openClusters';
import { ServiceScopes } from './clusters/ServiceScopes';
import { Gateway } from './gateway';
import { helmRoutes } from './helm/helmRoutes';
import { AccessPolicy } from './identity/AccessPolicy';
import { Callers } from './identity/Callers';
import { People } from './identity/People';
import { warnAboutCatalogRules } from './identity/warnAboutCatalogRules';
import { customKind, SERVICE_KINDS } from './lib/workloadKinds';
import { PROXY_PATH, proxyRoutes } from './proxy/proxyRoutes';
import { readSettings } from './settings/readSettings';
import { warnAboutSettings } from './settings/warnAboutSettings';
import { Listings } from './workloads/Listings';
import { serveLive } from './workloads/live/serveLive';
import { workloadRoutes } from './workloads/workloadRoutes';

/** Periscope's backend: Kubernetes as the signed-in person, with every change on record. */
export const periscopePlugin = createBackendPlugin({
  pluginId: 'periscope',
  register(env) {
    env.registerInit({
      deps: {
        auth: coreServices.auth,
        catalog: catalogServiceRef,
        config: coreServices.rootConfig,
        database: coreServices.database,
        httpAuth: coreServices.httpAuth,
        httpRouter: coreServices.httpRouter,
        logger: coreServices.logger,
        permissions: coreServices.permissions,
        permissionsRegistry: coreServices.permissionsRegistry,
        rootLifecycle: coreServices.rootLifecycle,
        userInfo: coreServices.userInfo,
      },
      async init(services) {
        const { catalog, config, httpRouter, logger } = services;
        const settings = readSettings(config);
        warnAboutCatalogRules(config, logger);
        warnAboutSettings(settings, config, logger);
        services.permissionsRegistry.addPermissions(
          Object.values(periscopePermissions),
        );

        const knex = await openAuditDatabase(services.database, logger);
        const audit = new AuditWriter(knex, logger);
        const { registry, transports } = openClusters(settings, {
          ...services,
          knex,
        });
        const scopes = new ServiceScopes(catalog, registry);
        const callers = new Callers(services, new People(services));
        const policy = new AccessPolicy(settings.authorization, registry);
        const gateway = new Gateway({ registry, transports, audit });
        // Before shutdown proper, which closes the database that the last outcomes go to.
        services.rootLifecycle.addBeforeShutdownHook(() => gateway.close());

        // The proxy signs callers in itself, so that its 401 is a Kubernetes Status too.
        httpRouter.addAuthPolicy({
          path: PROXY_PATH,
          allow: 'unauthenticated',
        });
        httpRouter.use(proxyRoutes({ callers, gateway, logger }));
        httpRouter.use(accessRoutes({ callers, policy, registry, gateway }));
        httpRouter.use(applyRoutes({ callers, gateway, logger }));
        const kinds = [
          ...SERVICE_KINDS,
          ...settings.customResources.map(customKind),
        ];
        const listings = new Listings(policy, scopes, kinds);
        const workloads = { callers, policy, listings, gateway };
        httpRouter.use(workloadRoutes(workloads));
        serveLive(services, workloads);
        httpRouter.use(helmRoutes({ callers, policy, scopes, gateway }));
        httpRouter.use(auditRoutes({ callers, policy, scopes, knex, logger }));
      },
    });
  },
});
