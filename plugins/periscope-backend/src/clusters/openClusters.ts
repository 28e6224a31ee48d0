import { Settings } from '../settings/Settings';
import { AgentTunnels } from './AgentTunnels';
import { ClusterRegistry } from './ClusterRegistry';
import { Transports } from './transport/Transports';

/** The registry is for anybody. The transports are for the gateway alone. */
export function openClusters(
  settings: Settings,
  services: ConstructorParameters<typeof Transports>[0] &
    ConstructorParameters<typeof ClusterRegistry>[1],
): {
  registry: ClusterRegistry;
  transports: Transports;
  tunnels: AgentTunnels;
} {
  const transports = new Transports(services);
  const registry = new ClusterRegistry(settings, services, cluster =>
    transports.for(cluster).address(),
  );
  return { registry, transports, tunnels: transports.tunnels };
}
