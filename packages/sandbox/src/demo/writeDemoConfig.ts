import { dump } from 'js-yaml';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { DemoCluster } from './DemoCluster';
import { PortalOptions } from './parseDemoOptions';

const HEADER = '# Written at each start of the demo. Edits are lost.\n';

/** Developers may only look at production. */
const PROD_GROUP_TIERS = {
  viewers: 'read',
  security: 'read',
  support: 'triage',
  engineering: 'read',
  'service-leads': 'maintain',
  'sre-platform': 'admin',
};

export function portalUrl(options: PortalOptions): string {
  return `http://localhost:${options.dev ? 3000 : options.port}`;
}

/** Writes the clusters' catalog entities, and the part of app-config that depends on this run. */
export async function writeDemoConfig(
  clusters: DemoCluster[],
  options: PortalOptions,
): Promise<{ configFile: string; entityFiles: string[] }> {
  const { stateDir, port } = options;
  const entitiesFile = join(stateDir, 'clusters.yaml');
  const entities = clusters.map(cluster => dump(clusterEntity(cluster)));
  await writeFile(entitiesFile, HEADER + entities.join('---\n'));

  const config = {
    app: { baseUrl: portalUrl(options) },
    backend: {
      baseUrl: `http://localhost:${port}`,
      listen: { port },
      cors: { origin: portalUrl(options), credentials: true },
      database: {
        plugin: {
          periscope: {
            connection: {
              directory: join(stateDir, 'database'),
              filename: 'periscope.sqlite',
            },
          },
        },
      },
    },
    catalog: {
      locations: [
        location(repoPath('packages/sandbox/demo/org.yaml'), 'User', 'Group'),
        location(repoPath('packages/sandbox/demo/services.yaml'), 'Component'),
        location(entitiesFile, 'Resource'),
      ],
    },
    periscope: {
      agents: { adminGroups: ['sre-platform'] },
      catalog: {
        credentials: clusters.map(
          ({ name, server, tokenFile, behindAgent }) => ({
            ...(behindAgent
              ? { backend: 'agent', names: [name] }
              : { backend: 'token', tokenFile, servers: [server] }),
            locations: [`file:${entitiesFile}`],
            authorization:
              name === 'prod' ? { groupTiers: PROD_GROUP_TIERS } : {},
          }),
        ),
      },
    },
  };
  const configFile = join(stateDir, 'app-config.yaml');
  await writeFile(configFile, HEADER + dump(config));
  const entityFiles = config.catalog.locations.map(({ target }) => target);
  return { configFile, entityFiles };
}

function location(
  target: string,
  ...allow: string[]
): { type: string; target: string; rules: object[] } {
  return { type: 'file', target, rules: [{ allow }] };
}

function clusterEntity({
  name,
  title,
  server,
  ca,
  behindAgent,
}: DemoCluster): object {
  return {
    apiVersion: 'backstage.io/v1alpha1',
    kind: 'Resource',
    metadata: {
      name,
      title,
      annotations: behindAgent
        ? {}
        : {
            'kubernetes.io/api-server': server,
            ...(ca && {
              'kubernetes.io/api-server-certificate-authority': btoa(ca),
            }),
          },
    },
    spec: { type: 'kubernetes-cluster', owner: 'sre-platform' },
  };
}
