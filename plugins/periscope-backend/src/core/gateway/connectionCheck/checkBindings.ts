import { Tier, TIERS } from '@periscope/plugin-periscope-common';
import { isAllowed, ResourceAttributes } from '../AccessReviews';
import { ImpersonationError } from '../clusterError';
import { ClusterSession } from '../ClusterSession';
import { Finding, OK } from './Finding';
import { InstalledChart } from './InstalledChart';

/** A permission that a tier has and the one below it lacks. Checking it works however the bindings were written. */
const SIGN_OF: Record<Tier, ResourceAttributes> = {
  read: { verb: 'list', apiGroup: '', resource: 'pods' },
  triage: { verb: 'delete', apiGroup: '', resource: 'pods' },
  write: { verb: 'update', apiGroup: 'apps', resource: 'deployments' },
  maintain: {
    verb: 'create',
    apiGroup: 'rbac.authorization.k8s.io',
    resource: 'rolebindings',
  },
  admin: { verb: '*', apiGroup: '*', resource: '*' },
};

const inWords = (namespace: string | undefined): string =>
  namespace ? `in ${namespace}` : 'across the cluster';

/** Checks that each tier that app-config assigns on this cluster can be impersonated, and has its permissions. */
export async function checkTierBindings(
  own: ClusterSession,
  asTier: (tier: Tier) => ClusterSession,
  chart: InstalledChart,
  asked: string | undefined,
): Promise<Finding> {
  const { groupTiers, defaultTier } = own.cluster.authorization;
  const inUse = new Set([...groupTiers.values(), defaultTier]);
  const faults = await Promise.all(
    TIERS.filter(tier => inUse.has(tier)).map(async tier => {
      // Another tier may be meant for other namespaces than the user's service.
      const namespace =
        tier === own.access.tier
          ? (asked ?? chart.namespaceOf(tier))
          : (chart.namespaceOf(tier) ?? asked);
      try {
        const isBound = await isAllowed(asTier(tier), {
          ...SIGN_OF[tier],
          namespace,
        });
        return isBound
          ? []
          : [
              `The ${tier} tier is not bound ${inWords(namespace)} (periscope-tier-${tier}).`,
            ];
      } catch (error) {
        if (error instanceof ImpersonationError) {
          return [
            `app-config gives out the ${tier} tier, which this cluster does not allow.`,
          ];
        }
        throw error;
      }
    }),
  );
  return faults.flat().length === 0
    ? OK
    : {
        status: 'failed',
        message: faults.flat().join(' '),
        fix: "Upgrade the periscope-rbac chart with those tiers enabled, and bound where they are needed; or take them out of this cluster's groupTiers.",
      };
}

/** In `shared` and `raw` mode, the only possible check is whether the user's own identity is allowed anything. */
export async function checkOwnBindings(
  own: ClusterSession,
  chart: InstalledChart,
  asked: string | undefined,
): Promise<Finding> {
  const isShared = own.access.mode === 'shared';
  const namespace =
    asked ?? (isShared ? chart.namespaceOf('shared') : undefined);
  if (await isAllowed(own, { ...SIGN_OF.read, namespace })) {
    return OK;
  }
  return isShared
    ? {
        status: 'failed',
        message: `This cluster is in shared mode, and the credential itself may not list pods ${inWords(namespace)}.`,
        fix: 'If it is meant to impersonate, set periscope.authorization.mode to tier. Otherwise install the periscope-rbac chart with mode=shared.',
      }
    : {
        status: namespace ? 'failed' : 'warning',
        message: `Neither you nor your groups may list pods ${inWords(namespace)}.`,
        fix: `Bind a group such as ${own.access.groups[0] ?? 'periscope:<group>'} to a role where it is needed.`,
      };
}
