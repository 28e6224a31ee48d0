import { RootConfigService } from '@backstage/backend-plugin-api';
import { Handler } from 'express';
import { Knex } from 'knex';
import { Audit } from '../../core/auditStore/openAudit';
import { AgentTunnels } from '../../core/clusters/AgentTunnels';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { Settings } from '../../core/config/Settings';
import { Callers } from '../../core/identity/Callers';
import { Admission } from './Admission';
import { agentClusters } from './agentClusters';
import { agentRoutes } from './agentRoutes';
import { AgentStore } from './AgentStore';
import { Enrolments } from './Enrolments';
import { Replicas } from './Replicas';
import { serveAgents } from './serveAgents';
import { TunnelKeeper } from './TunnelKeeper';

/** A portal with no agent cluster opens no socket for agents, and runs nothing for them. */
export function openAgents(
  settings: Settings,
  services: Parameters<typeof serveAgents>[0] & { config: RootConfigService },
  parts: {
    audit: Audit;
    callers: Callers;
    knex: Knex;
    registry: ClusterRegistry;
    tunnels: AgentTunnels;
  },
): { routes: Handler; close(): Promise<void> } {
  const { audit, callers, knex, tunnels } = parts;
  const { config, logger } = services;
  const clusters = agentClusters(settings);
  const store = new AgentStore(knex);
  const replicas = new Replicas(knex);
  const keeper = new TunnelKeeper({ logger, replicas, store, tunnels });
  if (clusters.size > 0) {
    const admission = new Admission({
      audit,
      clusters,
      store,
      lastKnown: cluster => keeper.known.get(cluster),
    });
    keeper.start();
    serveAgents(services, { admission, keeper, replicas, tunnels });
  }
  const enrolments = new Enrolments({
    ...parts,
    portalUrl: settings.agents.portalUrl ?? config.getString('backend.baseUrl'),
    settings: settings.agents,
    store,
  });
  return {
    routes: agentRoutes(callers, enrolments),
    close: () => keeper.stop(),
  };
}
