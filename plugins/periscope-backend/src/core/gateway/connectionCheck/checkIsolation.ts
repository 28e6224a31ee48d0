import { TUNNEL_HEADERS } from '@periscope/agent';
import { Json, textAt, Tier, TIERS } from '@periscope/plugin-periscope-common';
import { listOf } from '../../identity/denials';
import { isAllowed, ResourceAttributes } from '../AccessReviews';
import { ImpersonationError } from '../clusterError';
import { ClusterSession } from '../ClusterSession';
import { SELF_SUBJECT_REVIEW } from '../proveIdentity';
import { Finding, OK } from './Finding';
import { InstalledChart } from './InstalledChart';

const MAX_NAMESPACES = 20;
const BELOW_ADMIN = TIERS.filter(tier => tier !== 'admin');

const core = (
  verb: string,
  resource: string,
  subresource?: string,
): ResourceAttributes => ({
  ...{ verb, resource, subresource },
  apiGroup: '',
});
const EXEC = core('create', 'pods', 'exec');
const RUN_PODS = core('create', 'pods');
const READ_SECRETS = [core('get', 'secrets'), core('list', 'secrets')];
/** What the chart's admission policy stops in the namespaces that it protects. */
const TAKE_ACCOUNT = [
  EXEC,
  RUN_PODS,
  core('create', 'serviceaccounts', 'token'),
];

type AsTier = (tier: Tier) => ClusterSession;

/** Names each way in which a tier below `admin` could get the credential that impersonates all users. */
export async function checkIsolation(
  credential: ClusterSession,
  asTier: AsTier,
  chart: InstalledChart,
): Promise<Finding> {
  const { home, isHiddenByAgent, isOldAgent } = await homeOf(credential);
  const { protectedNamespaces } = chart;
  const sensitive = [
    ...new Set([home ?? [], 'kube-system', protectedNamespaces].flat()),
  ].slice(0, MAX_NAMESPACES);

  /** Such as "The write tier can read Secrets in a, b." */
  const pathsIn = async (
    namespaces: string[],
    permissions: ResourceAttributes[],
    what: string,
  ): Promise<string[]> => {
    const tiers = await Promise.all(
      namespaces.map(where => lowestTier(asTier, permissions, where)),
    );
    return BELOW_ADMIN.filter(tier => tiers.includes(tier)).map(
      tier =>
        `The ${tier} tier can ${what} in ${listOf(namespaces.filter((_, i) => tiers[i] === tier))}.`,
    );
  };
  const [accounts, secrets, pods, shells] = await Promise.all([
    pathsIn(
      sensitive.filter(where => !protectedNamespaces.includes(where)),
      TAKE_ACCOUNT,
      "take a ServiceAccount's token, by a shell, a pod or a token request,",
    ),
    pathsIn(
      sensitive.filter(where => !(isHiddenByAgent && where === home)),
      READ_SECRETS,
      'read Secrets, and so any token that is kept in one,',
    ),
    lowestTier(asTier, [RUN_PODS]),
    lowestTier(asTier, [EXEC]),
  ]);
  const privileged = pods ? [] : await withoutPodSecurity(asTier, chart);
  const paths = [
    ...accounts,
    ...secrets,
    pods &&
      `The ${pods} tier is bound across the cluster, so it can run a pod that mounts a node's files, or that has any ServiceAccount outside the protected namespaces.`,
    shells !== pods &&
      `The ${shells} tier is bound across the cluster, so it can open a shell in a privileged pod.`,
    privileged.length > 0 &&
      `No Pod Security level keeps a pod in ${listOf(privileged)} from mounting a node's files.`,
    isOldAgent &&
      "The agent is too old to keep its key from a tier that can read Secrets in the agent's namespace.",
  ].filter(Boolean);
  const fixes = [
    accounts.length > 0 &&
      'Upgrade the periscope-rbac chart on Kubernetes 1.30 or later, with those namespaces in protection.namespaces.',
    (secrets.length > 0 || pods || shells) &&
      'Bind the triage, write and maintain tiers, and helmReader, only in listed namespaces (tiers.<tier>.namespaces).',
    (pods || privileged.length > 0) &&
      "Enforce Pod Security's baseline level in the tiers' namespaces.",
    isOldAgent && 'Upgrade the agent.',
  ].filter(Boolean);
  return paths.length === 0
    ? OK
    : { status: 'warning', message: paths.join(' '), fix: fixes.join(' ') };
}

/** The namespace of the credential's ServiceAccount, if it is one. */
async function homeOf(
  credential: ClusterSession,
): Promise<{ home?: string; isHiddenByAgent: boolean; isOldAgent: boolean }> {
  const answer = await credential.send({
    ...SELF_SUBJECT_REVIEW,
    signal: AbortSignal.timeout(10_000),
  });
  const review = await credential.parse<Json>(answer).catch(() => null);
  if (credential.cluster.endpoint.credential.backend === 'agent') {
    const home = answer.headers[TUNNEL_HEADERS.namespace]?.[0];
    return { home, isHiddenByAgent: Boolean(home), isOldAgent: !home };
  }
  const name = textAt(review, 'status', 'userInfo', 'username');
  const home = name?.match(/^system:serviceaccount:([^:]+):/)?.[1];
  return { home, isHiddenByAgent: false, isOldAgent: false };
}

/** The lowest tier that has any of these permissions in a namespace, or across the cluster. */
async function lowestTier(
  asTier: AsTier,
  permissions: ResourceAttributes[],
  namespace?: string,
): Promise<Tier | undefined> {
  for (const tier of BELOW_ADMIN) {
    const answers = await Promise.all(
      permissions.map(attributes =>
        // A tier that cannot be impersonated is not in use.
        isAllowed(asTier(tier), { ...attributes, namespace }).catch(error =>
          error instanceof ImpersonationError ? false : Promise.reject(error),
        ),
      ),
    );
    if (answers.includes(true)) {
      return tier;
    }
  }
  return undefined;
}

/** Checks the namespaces in which the chart binds a tier that may run pods. A namespace that cannot be read is left out. */
async function withoutPodSecurity(
  asTier: AsTier,
  chart: InstalledChart,
): Promise<string[]> {
  const found = await Promise.all(
    (['write', 'maintain'] as const).flatMap(tier =>
      chart
        .namespacesOf(tier)
        .slice(0, MAX_NAMESPACES)
        .map(name =>
          asTier(tier)
            .probe<Json>(`/api/v1/namespaces/${encodeURIComponent(name)}`)
            .then(
              namespace =>
                ['baseline', 'restricted'].includes(
                  textAt(
                    namespace,
                    'metadata',
                    'labels',
                    'pod-security.kubernetes.io/enforce',
                  ) ?? '',
                )
                  ? []
                  : [name],
              () => [],
            ),
        ),
    ),
  );
  return [...new Set(found.flat())];
}
