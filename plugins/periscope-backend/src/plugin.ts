import {
  coreServices,
  createBackendPlugin,
} from '@backstage/backend-plugin-api';
import {
  actionsRegistryServiceRef,
  metricsServiceRef,
} from '@backstage/backend-plugin-api/alpha';
import { catalogServiceRef } from '@backstage/plugin-catalog-node';
import { notificationService } from '@backstage/plugin-notifications-node';
import { periscopePermissions } from '@periscope/plugin-periscope-common';
import { openAudit } from './core/auditStore/openAudit';
import { openClusters } from './core/clusters/openClusters';
import { ServiceScopes } from './core/clusters/ServiceScopes';
import { readSettings } from './core/config/readSettings';
import { warnAboutSettings } from './core/config/warnAboutSettings';
import { openDatabase } from './core/database/openDatabase';
import { unsupportedDatabase } from './core/database/unsupportedDatabase';
import { Gateway } from './core/gateway';
import { openGrants } from './core/grantStore/openGrants';
import { discardUnreadBodies } from './core/http/discardUnreadBodies';
import { firstRouterServiceRef } from './core/http/firstRouter';
import { WebSocketRouter } from './core/http/WebSocketRouter';
import { AccessPolicy } from './core/identity/AccessPolicy';
import { Callers } from './core/identity/Callers';
import { Subjects } from './core/identity/Subjects';
import { UserActions } from './core/identity/UserActions';
import { UserResolver } from './core/identity/UserResolver';
import { warnAboutCatalogRules } from './core/identity/warnAboutCatalogRules';
import { customKind, SERVICE_KINDS } from './core/kubernetes/workloadKinds';
import { Locks } from './core/lockStore/Locks';
import { LockStore } from './core/lockStore/LockStore';
import { serveUnsupported } from './core/support/serveUnsupported';
import {
  runtimeVersions,
  unsupportedRuntime,
} from './core/support/unsupportedRuntime';
import { createMeters } from './core/util/Meters';
import { Workers } from './core/workers/Workers';
import { accessRoutes } from './features/access/accessRoutes';
import { rbacRoutes } from './features/access/rbacRoutes';
import { openAgents } from './features/agents/openAgents';
import { Applies } from './features/apply/Applies';
import { applyRoutes } from './features/apply/applyRoutes';
import { registerApply } from './features/apply/registerApply';
import { auditRoutes } from './features/audit/auditRoutes';
import { History } from './features/audit/History';
import { recordDenial } from './features/audit/recordDenial';
import { recordDeniedRequests } from './features/audit/recordDeniedRequests';
import { startElevation } from './features/elevation/startElevation';
import { helmRoutes } from './features/helm/helmRoutes';
import { serveLive } from './features/live/serveLive';
import { lockRoutes } from './features/locks/lockRoutes';
import { logRoutes } from './features/logs/logRoutes';
import { Logs } from './features/logs/Logs';
import { LogSubscription } from './features/logs/LogSubscription';
import { registerReadLogs } from './features/logs/registerReadLogs';
import { openApiRoutes } from './features/openapi/openApiRoutes';
import { PROXY_PATH, proxyRoutes } from './features/proxy/proxyRoutes';
import { serveUpgrade } from './features/shell/serveUpgrade';
import { sessionRoutes } from './features/shell/sessionRoutes';
import { ShellRegister } from './features/shell/ShellRegister';
import { shellRoutes } from './features/shell/shellRoutes';
import { Shells } from './features/shell/Shells';
import { registerGetTimeline } from './features/timeline/registerGetTimeline';
import { timelineRoutes } from './features/timeline/timelineRoutes';
import { Timelines } from './features/timeline/Timelines';
import { Listings } from './features/workloads/Listings';
import { WorkloadSubscription } from './features/workloads/live/WorkloadSubscription';
import { LikelyChanges } from './features/workloads/problems/LikelyChanges';
import { problemRoutes } from './features/workloads/problems/problemRoutes';
import { Problems } from './features/workloads/problems/Problems';
import { registerFindProblems } from './features/workloads/problems/registerFindProblems';
import { registerListWorkloads } from './features/workloads/registerListWorkloads';
import { workloadRoutes } from './features/workloads/workloadRoutes';
import { registerExtensionPoints } from './registerExtensionPoints';

/** Periscope's backend: Kubernetes as the signed-in user, with every change on record. */
export const periscopePlugin = createBackendPlugin({
  pluginId: 'periscope',
  register(env) {
    const extensions = registerExtensionPoints(env);
    const runtimeFault = unsupportedRuntime(runtimeVersions());
    if (runtimeFault) {
      // An older release lacks some of the services below.
      env.registerInit({
        deps: {
          httpRouter: coreServices.httpRouter,
          logger: coreServices.logger,
        },
        init: async services => serveUnsupported(runtimeFault, services),
      });
      return;
    }
    env.registerInit({
      deps: {
        // Backstage creates these in their order here.
        router: firstRouterServiceRef,
        actionsRegistry: actionsRegistryServiceRef,
        auditor: coreServices.auditor,
        auth: coreServices.auth,
        catalog: catalogServiceRef,
        config: coreServices.rootConfig,
        database: coreServices.database,
        httpAuth: coreServices.httpAuth,
        httpRouter: coreServices.httpRouter,
        lifecycle: coreServices.lifecycle,
        logger: coreServices.logger,
        metrics: metricsServiceRef,
        notifications: notificationService,
        permissions: coreServices.permissions,
        permissionsRegistry: coreServices.permissionsRegistry,
        pluginMetadata: coreServices.pluginMetadata,
        rootLifecycle: coreServices.rootLifecycle,
        scheduler: coreServices.scheduler,
        userInfo: coreServices.userInfo,
      },
      async init(deps) {
        const databaseFault = unsupportedDatabase(deps.config);
        if (databaseFault) {
          serveUnsupported(databaseFault, deps);
          return;
        }
        const webSockets = new WebSocketRouter(deps);
        const services = { ...deps, ...extensions, webSockets };
        const { catalog, config, httpRouter, logger } = services;
        const settings = readSettings(config, extensions);
        warnAboutCatalogRules(config, logger);
        warnAboutSettings(settings, config, logger);
        services.permissionsRegistry.addPermissions(
          Object.values(periscopePermissions),
        );

        const meters = createMeters(services.metrics);
        const knex = await openDatabase(services.database, logger);
        const audit = await openAudit(settings.audit, knex, {
          ...services,
          meters,
        });
        const { registry, transports, tunnels } = openClusters(settings, {
          ...services,
          knex,
        });
        const scopes = new ServiceScopes(catalog, registry);
        const grants = await openGrants(settings.elevation, knex, services);
        const locks = new Locks(new LockStore(knex), logger);
        await locks.start();
        const workers = new Workers();
        const callers = new Callers(
          services,
          new UserResolver({ ...services, groupsFrom: settings.groupsFrom }),
          { activeGrants: grants.activeGrants, locks, workers },
        );
        const policy = new AccessPolicy(
          settings.authorization,
          settings.audit.visibility,
          registry,
        );
        const gateway = new Gateway({ registry, transports, audit, meters });
        const logs = new Logs({ gateway, policy, scopes });
        const register = new ShellRegister(audit, logger);
        await register.schedule(services.scheduler);
        const shells = new Shells(gateway, register);
        const agents = openAgents(settings, services, {
          audit,
          knex,
          callers,
          registry,
          tunnels,
        });
        // Before shutdown proper, which closes the database that the last outcomes go to.
        services.rootLifecycle.addBeforeShutdownHook(async () => {
          locks.stop();
          logs.close();
          await Promise.all([shells.close(), gateway.close()]);
          await Promise.all([
            agents.close(),
            audit.keeper.stop(),
            workers.close(),
          ]);
        });

        // The proxy signs callers in itself, so that its 401 is a Kubernetes Status too.
        httpRouter.addAuthPolicy({
          path: PROXY_PATH,
          allow: 'unauthenticated',
        });
        const kinds = [
          ...SERVICE_KINDS,
          ...settings.customResources.map(customKind),
        ];
        const subjects = new Subjects(policy, scopes);
        const history = new History(audit, policy, scopes, gateway);
        const timelines = new Timelines(gateway, {
          history,
          retentionDays: settings.audit.retentionDays,
        });
        const likelyChanges = new LikelyChanges(timelines);
        const listings = new Listings(
          policy,
          subjects,
          kinds,
          extensions.problemRules,
        );
        const parts = {
          applies: new Applies(gateway),
          audit,
          callers,
          gateway,
          grants,
          history,
          likelyChanges,
          listings,
          locks,
          logger,
          logs,
          policy,
          problems: new Problems(
            gateway,
            extensions.problemRules,
            likelyChanges,
          ),
          registry,
          scopes,
          subjects,
          timelines,
        };
        services.router
          .use(discardUnreadBodies())
          .use(proxyRoutes(parts))
          .use(accessRoutes(parts))
          .use(rbacRoutes(parts, services))
          .use(agents.routes)
          .use(applyRoutes(parts))
          .use(workloadRoutes(parts))
          .use(problemRoutes(parts))
          .use(timelineRoutes(parts))
          .use(helmRoutes(parts))
          .use(logRoutes(parts))
          .use(shellRoutes(parts))
          .use(sessionRoutes({ ...parts, register, shells }))
          .use(lockRoutes({ ...services, ...parts }))
          .use(await startElevation(parts, services))
          .use(auditRoutes(parts))
          .use(openApiRoutes())
          .use(recordDeniedRequests(parts));
        serveLive(services, parts, {
          workloads: (request, link) =>
            new WorkloadSubscription(request, link, parts),
          logs: (request, link) => new LogSubscription(request, link, parts),
        });
        serveUpgrade(services, callers, shells);

        const actions = new UserActions(
          services.actionsRegistry,
          callers,
          failed => recordDenial(parts, failed),
        );
        registerListWorkloads(actions, parts);
        registerFindProblems(actions, parts);
        registerGetTimeline(actions, parts);
        registerReadLogs(actions, logs);
        registerApply(actions, parts.applies);
      },
    });
  },
});
