import { ConfiguredCluster, Settings } from '../../core/config/Settings';

export type AgentCluster = Pick<ConfiguredCluster, 'name' | 'authorization'>;

/**
 * The clusters that app-config lets an agent stand for, by their names in lower case. The catalog is not asked, so
 * agents can connect while it is still filling.
 */
export function agentClusters(settings: Settings): Map<string, AgentCluster> {
  const clusters: AgentCluster[] = [
    ...settings.credentials.flatMap(({ source, authorization }) =>
      source.backend === 'agent'
        ? source.names.map(name => ({ name, authorization }))
        : [],
    ),
    ...settings.clusters.filter(c => c.endpoint.credential.backend === 'agent'),
  ];
  return new Map(clusters.map(c => [c.name.toLowerCase(), c]));
}
