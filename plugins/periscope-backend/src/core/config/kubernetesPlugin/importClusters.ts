import { RootConfigService } from '@backstage/backend-plugin-api';
import { InputError } from '@backstage/errors';
import { SkippedCluster, toError } from '@periscope/plugin-periscope-common';
import { parseInput } from '../../util/parseInput';
import { nameOfCluster } from '../credentialKeys';
import { hasSameRules } from '../hasSameRules';
import { comparableServer } from '../serverMatcher';
import { ConfiguredCluster } from '../Settings';
import { importedEndpoint, ImportEntry, withName } from './importEntry';
import { LocatedCluster, locatedClusters, serverOf } from './locatedClusters';
import { IMPORTS_KEY, selectClusters } from './selectClusters';

const KUBERNETES_PLUGIN_SUPPLIER = 'fromKubernetesPlugin';

const MAX_TITLE_LENGTH = 200;

type Entry = ImportEntry & Pick<ConfiguredCluster, 'authorization' | 'shell'>;

export interface Imports {
  clusters: ConfiguredCluster[];
  skipped: SkippedCluster[];
  /** Names in the official plugin that stand for a cluster with another name in Periscope. */
  otherNames: Map<string, string>;
}

/**
 * Takes the official Kubernetes plugin's clusters. One that cannot be used stops start-up if an entry names it, as in
 * `periscope.clusters`. If only a wildcard selects it, it is skipped: that list is edited for another plugin's sake.
 */
export function importClusters(
  entries: Entry[],
  config: RootConfigService,
  own: { clusters: ConfiguredCluster[]; agentNames: string[] },
): Imports {
  const imports: Imports = { clusters: [], skipped: [], otherNames: new Map() };
  if (entries.length === 0) {
    return imports;
  }
  const ownNames = new Map(
    [...own.clusters.map(({ name }) => name), ...own.agentNames].map(name => [
      name.toLowerCase(),
      name,
    ]),
  );
  const selections = selectClusters(entries, locatedClusters(config));

  for (const { cluster: located, entry, isNamed } of selections) {
    const { name } = located;
    const path = `${IMPORTS_KEY}[${entry}]`;
    const ownName = ownNames.get(name.toLowerCase());
    if (ownName && isNamed) {
      throw new InputError(
        `${path}.names: another cluster is named ${name} too`,
      );
    }
    const twins = atServerOf(located, [...own.clusters, ...imports.clusters]);
    // A wildcard must not open a second way into a server, with other tiers.
    const conflicting = twins.find(twin => !hasSameRules(twin, entries[entry]));
    const standsFor = ownName ?? (isNamed ? undefined : conflicting?.name);
    if (standsFor) {
      imports.otherNames.set(name, standsFor);
      continue;
    }
    try {
      if (
        imports.clusters.some(c => c.name.toLowerCase() === name.toLowerCase())
      ) {
        throw new Error(
          `${located.path}.name: an earlier cluster has this name`,
        );
      }
      imports.clusters.push(importCluster(entries[entry], located, path));
    } catch (error) {
      const { message } = toError(error);
      if (isNamed) {
        throw new InputError(`${path} cannot take ${name}: ${message}`);
      }
      if (twins.length > 0) {
        imports.otherNames.set(name, twins[0].name);
      } else {
        const supplier = KUBERNETES_PLUGIN_SUPPLIER;
        imports.skipped.push({ supplier, name, message });
      }
    }
  }
  return imports;
}

function atServerOf(
  located: LocatedCluster,
  clusters: ConfiguredCluster[],
): ConfiguredCluster[] {
  const server = serverOf(located);
  return clusters.filter(({ endpoint, listedServer = endpoint.server }) =>
    server && listedServer
      ? comparableServer(listedServer) === comparableServer(server)
      : false,
  );
}

function importCluster(
  entry: Entry,
  located: LocatedCluster,
  path: string,
): ConfiguredCluster {
  // This comes first: a valid name has no slash and is not "..", so it is safe in a path.
  const name = parseInput(nameOfCluster, located.name, `${located.path}.name`);
  const title = withName(entry.title, name) || located.title || name;
  return {
    name,
    title: title.slice(0, MAX_TITLE_LENGTH),
    endpoint: importedEndpoint(entry, located, path),
    listedServer: serverOf(located),
    authorization: entry.authorization,
    shell: entry.shell,
  };
}
