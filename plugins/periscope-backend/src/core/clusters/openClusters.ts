import { AuthService } from '@backstage/backend-plugin-api';
import { CatalogService } from '@backstage/plugin-catalog-node';
import type { ClusterSupplier } from '@periscope/plugin-periscope-node';
import { Knex } from 'knex';
import { Settings } from '../config/Settings';
import { AgentTunnels } from './AgentTunnels';
import { checkCredentialSource } from './checkCredentialSource';
import { ClusterRegistry } from './ClusterRegistry';
import { appConfigSupplier } from './suppliers/appConfigSupplier';
import { catalogSupplier } from './suppliers/catalogSupplier';
import { ModuleSupplier } from './suppliers/ModuleSupplier';
import { readDefinition } from './suppliers/readDefinition';
import { Transports } from './transport/Transports';

/** Any module may use the registry. Only the gateway may use the transports. */
export function openClusters(
  settings: Settings,
  services: ConstructorParameters<typeof Transports>[0] & {
    auth: AuthService;
    catalog: CatalogService;
    clusterSuppliers: ClusterSupplier[];
    knex: Knex;
  },
): {
  registry: ClusterRegistry;
  transports: Transports;
  tunnels: AgentTunnels;
} {
  const { credentialSources } = services;
  settings.clusters.forEach(({ name, endpoint }) =>
    checkCredentialSource(
      endpoint.credential,
      `The cluster ${name}`,
      credentialSources,
    ),
  );
  settings.credentials.forEach(({ source }, i) =>
    checkCredentialSource(
      source,
      `periscope.catalog.credentials[${i}]`,
      credentialSources,
    ),
  );

  // Modules start in no fixed order, and every replica must give a contested name to the same supplier.
  const modules = services.clusterSuppliers
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .map(
      supplier =>
        new ModuleSupplier(supplier, (definition, path) =>
          readDefinition(definition, path, settings, credentialSources),
        ),
    );
  const transports = new Transports(services);
  const registry = new ClusterRegistry(
    settings,
    {
      trusted: [appConfigSupplier(settings), ...modules],
      catalog: catalogSupplier(settings.credentials, services),
    },
    services,
    cluster => transports.for(cluster).address(),
  );
  return { registry, transports, tunnels: transports.tunnels };
}
