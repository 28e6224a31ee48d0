import { TIERS } from '@periscope/plugin-periscope-common';
import { AgentSettings } from '../settings/agentSettings';
import { AgentCluster } from './agentClusters';

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word)
    ? word
    : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The Helm command that installs a cluster's agent, and lets it pass what app-config gives out there. */
export function installCommand(
  { name, authorization }: AgentCluster,
  token: string,
  portalUrl: string,
  { chart, image }: AgentSettings,
): string {
  const { mode, groupTiers, defaultTier, includeGroups } = authorization;
  const inUse = new Set([...groupTiers.values(), defaultTier]);
  const sendsGroups = mode === 'raw' || (mode === 'tier' && includeGroups);
  const values = {
    portalUrl,
    cluster: name,
    mode,
    image,
    ...(mode === 'tier' && {
      // Those below the highest too, which may be lent or given out later.
      tiers: TIERS.slice(0, TIERS.findLastIndex(tier => inUse.has(tier)) + 1),
    }),
    ...(sendsGroups && {
      groupPrefix: authorization.groupPrefix,
      groups: authorization.forwardedGroups,
    }),
    token,
  };
  return [
    `helm upgrade --install periscope-agent ${quoted(chart)}`,
    // So that enrolling again keeps the proxy, the image and whatever else was set.
    '--namespace periscope --create-namespace --reset-then-reuse-values',
    ...Object.entries(values)
      .filter(([, value]) => value !== undefined)
      // As JSON, in which a comma or a dot means nothing to Helm.
      .map(
        ([key, value]) =>
          `--set-json ${quoted(`${key}=${JSON.stringify(value)}`)}`,
      ),
  ].join(' \\\n  ');
}
