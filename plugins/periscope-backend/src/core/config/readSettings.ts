import { RootConfigService } from '@backstage/backend-plugin-api';
import { InputError } from '@backstage/errors';
import { z } from 'zod';
import { knownKeys, parseInput } from '../util/parseInput';
import { agentSettings } from './agentSettings';
import { auditSettings } from './auditSettings';
import {
  resolveAuthorization,
  topAuthorizationSettings,
} from './authorizationSettings';
import {
  agentNamesOf,
  catalogCredentialSettings,
} from './catalogCredentialSettings';
import { checkElevationClusters } from './checkElevationClusters';
import { clusterSettings } from './clusterSettings';
import { elevationSettings } from './elevationSettings';
import { inheritRules } from './inheritRules';
import { importClusters } from './kubernetesPlugin/importClusters';
import { importEntry } from './kubernetesPlugin/importEntry';
import { GivenRules, Settings } from './Settings';
import { shellSettings } from './shellSettings';

const periscope = knownKeys({
  authorization: topAuthorizationSettings,
  agents: agentSettings,
  audit: auditSettings,
  shell: shellSettings,
  elevation: elevationSettings,
  clusters: z.array(clusterSettings).default([]),
  fromKubernetesPlugin: z.array(importEntry).max(2000).default([]),
  customResources: z
    .array(
      knownKeys({
        apiGroup: z
          .string()
          .regex(
            /^[a-z0-9][-a-z0-9]*(\.[-a-z0-9]+)+$/,
            'expected a group such as argoproj.io',
          ),
        kind: z
          .string()
          .regex(/^[A-Z][A-Za-z0-9]*$/, 'expected a kind such as Rollout'),
      }),
    )
    .max(20)
    .default([]),
  catalog: knownKeys({
    credentials: z.array(catalogCredentialSettings).optional(),
  }).optional(),
});

/** Reads `periscope` from app-config. A wrong setting throws, with its key and the allowed values. */
export function readSettings(
  config: RootConfigService,
  { clusterSuppliers }: { clusterSuppliers: unknown[] } = {
    clusterSuppliers: [],
  },
): Settings {
  // As one value: Backstage's key syntax cannot address a key such as group:default/engineering.
  const raw = config.getOptional('periscope') ?? {};
  const parsed = parseInput(periscope, raw, 'periscope');
  const { groupsFrom = 'catalog', ...authorization } = parsed.authorization;

  const names = parsed.clusters.map(({ name }) => name.toLowerCase());
  const repeated = names.findIndex((name, i) => names.indexOf(name) < i);
  if (repeated >= 0) {
    throw new InputError(
      `periscope.clusters[${repeated}].name: another cluster is named ${names[repeated]} too`,
    );
  }

  // A name is all that tells one agent's cluster from another's, so it may stand for one set of rules only.
  parsed.catalog?.credentials?.forEach(({ source }, i) => {
    for (const name of source.backend === 'agent' ? source.names : []) {
      if (names.includes(name.toLowerCase())) {
        throw new InputError(
          `periscope.catalog.credentials[${i}].names: another cluster is named ${name} too`,
        );
      }
      names.push(name.toLowerCase());
    }
  });

  const inherited = { authorization, shell: parsed.shell };
  const resolved = <T extends GivenRules>(
    entries: T[],
    path: string,
  ): Array<ReturnType<typeof inheritRules<T>>> =>
    entries.map((entry, i) =>
      inheritRules(entry, inherited, `periscope.${path}[${i}]`),
    );
  const defaults = resolveAuthorization(
    authorization,
    'periscope.authorization',
  );
  const clusters = resolved(parsed.clusters, 'clusters');
  const credentials = resolved(
    parsed.catalog?.credentials ?? [],
    'catalog.credentials',
  );
  const imports = importClusters(
    resolved(parsed.fromKubernetesPlugin, 'fromKubernetesPlugin'),
    config,
    { clusters, agentNames: agentNamesOf(credentials) },
  );
  const settings: Settings = {
    authorization: defaults,
    groupsFrom,
    agents: parsed.agents,
    audit: parsed.audit,
    elevation: parsed.elevation,
    customResources: parsed.customResources,
    inherited,
    clusters: [...clusters, ...imports.clusters],
    skippedClusters: imports.skipped,
    otherClusterNames: imports.otherNames,
    credentials,
  };
  checkElevationClusters(settings, clusterSuppliers.length > 0);
  return settings;
}
