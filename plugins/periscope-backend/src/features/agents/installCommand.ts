import { ConflictError } from '@backstage/errors';
import { shellWord, TIERS } from '@periscope/plugin-periscope-common';
import { AgentCluster } from './agentClusters';

/** The chart's values that let the agent pass what app-config gives out on its cluster. */
export function identityValues({ name, authorization }: AgentCluster): object {
  const { mode, includeGroups, groupPrefix, forwardedGroups } = authorization;
  const sendsGroups = mode === 'raw' || (mode === 'tier' && includeGroups);
  if (sendsGroups && forwardedGroups.length === 0) {
    throw new ConflictError(
      `Users' groups are sent to ${name}, and its agent passes only those that are listed. ` +
        'List them in its authorization.forwardedGroups in app-config.',
    );
  }
  return {
    mode,
    ...(mode === 'tier' && { tiers: TIERS }),
    ...(sendsGroups && { groupPrefix, groups: forwardedGroups }),
  };
}

/** The Helm command that installs an agent, or changes these values and keeps the others that it has. */
export function installCommand(chart: string, values: object): string {
  return [
    `helm upgrade --install periscope-agent ${shellWord(chart)}`,
    '--namespace periscope --create-namespace --reset-then-reuse-values',
    ...Object.entries(values)
      .filter(([, value]) => value !== undefined)
      // As JSON, in which a comma or a dot means nothing to Helm.
      .map(
        ([key, value]) =>
          `--set-json ${shellWord(`${key}=${JSON.stringify(value)}`)}`,
      ),
  ].join(' \\\n  ');
}
