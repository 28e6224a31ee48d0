import type { CredentialSource } from '@periscope/plugin-periscope-node';
import { agentNamesOf } from '../../config/catalogCredentialSettings';
import { clusterSettings } from '../../config/clusterSettings';
import { inheritRules } from '../../config/inheritRules';
import { ConfiguredCluster, Settings } from '../../config/Settings';
import { parseInput } from '../../util/parseInput';
import { checkCredentialSource } from '../checkCredentialSource';

/** Validates a module's cluster by the rules of `periscope.clusters`. An error names the key, from `path` down. */
export function readDefinition(
  definition: unknown,
  path: string,
  settings: Settings,
  credentialSources: CredentialSource[],
): ConfiguredCluster {
  const cluster = parseInput(clusterSettings, definition, path);
  const { credential } = cluster.endpoint;
  if (credential.backend === 'agent') {
    throw new Error(
      `${path}.backend: only app-config can list an agent's cluster, since agents connect before any supplier is asked`,
    );
  }
  const name = cluster.name.toLowerCase();
  if (agentNamesOf(settings.credentials).some(n => n.toLowerCase() === name)) {
    throw new Error(
      `${path}.name: periscope.catalog.credentials keeps this name for an agent`,
    );
  }
  checkCredentialSource(credential, path, credentialSources);
  return inheritRules(cluster, settings.inherited, path);
}
