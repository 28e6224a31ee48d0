import { NotAllowedError } from '@backstage/errors';
import {
  ClusterReleases,
  ClusterState,
  HelmDenial,
  LabelledRelease,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../../core/clusters/Cluster';
import { askServiceClusters, Gateway, Reader } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { WORKLOAD_KINDS } from '../../core/kubernetes/workloadKinds';
import { isIn } from './listReleases';
import { readClaims, ReleaseClaim } from './releaseClaims';
import { RecordHead } from './storage/RecordHead';
import { scanLatest } from './storage/scanRecords';
import { isProblem, isRelease, Summaries, Summary } from './storage/Summaries';

/**
 * Only opening a release tells where it is deployed. On a large cluster, the service's own releases must not wait for
 * that.
 */
const ELSEWHERE_BUDGET_MS = 2500;
const ELSEWHERE_BATCH = 100;

type Listing = Omit<ClusterReleases, keyof ClusterState>;

const NOTHING: Listing = {
  items: [],
  labelled: [],
  problems: [],
  denied: [],
  namespaces: [],
  unchecked: 0,
};

/** A service's releases on each of its clusters, as the caller. */
export async function serviceReleases(
  services: { gateway: Gateway; summaries: Summaries },
  caller: Caller,
  clusters: Cluster[],
  scope: ServiceScope,
): Promise<ClusterReleases[]> {
  const { gateway, summaries } = services;
  const results = await askServiceClusters(
    caller.user,
    clusters,
    scope,
    ({ name }, signal) =>
      gateway.read(caller, name, { signal }, async reader => {
        const until = Date.now() + ELSEWHERE_BUDGET_MS;
        const kinds = await Promise.all(
          WORKLOAD_KINDS.filter(({ kind }) => kind !== 'Pod').map(kind =>
            gateway.findResource(caller, name, kind),
          ),
        );
        const served = kinds.filter(kind => kind !== undefined);
        const { claims, namespaces } = await readClaims(reader, served, scope);
        return namespaces.length === 0
          ? NOTHING
          : listCluster(reader, summaries, { claims, namespaces, until });
      }),
  );
  return results.map(({ state, answer }) => ({
    ...state,
    ...(answer ?? NOTHING),
  }));
}

async function listCluster(
  reader: Reader,
  summaries: Summaries,
  search: { claims: ReleaseClaim[]; namespaces: string[]; until: number },
): Promise<Listing> {
  const { claims, namespaces, until } = search;
  const { heads, denied, clusterWide } = await scanLatest(reader, [
    ...new Set([...namespaces, ...claims.flatMap(placesOf)]),
  ]);

  // With no record and no label to show, the user cannot use this cluster. The error leads them to the connection check.
  const denial = denied.find(({ driver }) => driver === 'configmap');
  if (denial && heads.length === 0 && claims.length === 0) {
    throw new NotAllowedError(denial.message);
  }

  const isFirst = (head: RecordHead): boolean =>
    namespaces.includes(head.storageNamespace) ||
    claims.some(({ name }) => name === head.name) ||
    summaries.known(reader, head) !== undefined;
  const [first, elsewhere]: RecordHead[][] = [[], []];
  heads.forEach(head => (isFirst(head) ? first : elsewhere).push(head));
  const opened = await summaries.of(reader, first, clusterWide);
  // At least one batch, so that every request makes progress.
  do {
    const batch = elsewhere.splice(0, ELSEWHERE_BATCH);
    opened.push(...(await summaries.of(reader, batch, clusterWide)));
  } while (elsewhere.length > 0 && Date.now() < until);

  const isClaimed = (s: Summary): boolean => claims.some(c => isOf(c, s));
  const found = opened.filter(s => isIn(s, namespaces) || isClaimed(s));
  return {
    items: found
      .filter(isRelease)
      .map(release => ({ ...release, ownsWorkloads: isClaimed(release) }))
      .sort(
        (a, b) =>
          Number(b.ownsWorkloads) - Number(a.ownsWorkloads) ||
          a.name.localeCompare(b.name, 'en'),
      ),
    labelled: claims
      .filter(claim => !found.some(summary => isOf(claim, summary)))
      .map(claim => explainClaim(claim, denied)),
    problems: found.filter(isProblem),
    denied,
    namespaces,
    unchecked: elsewhere.length,
  };
}

function placesOf({ namespace, fluxNamespace }: ReleaseClaim): string[] {
  return fluxNamespace ? [namespace, fluxNamespace] : [namespace];
}

function isOf(claim: ReleaseClaim, summary: Summary): boolean {
  return (
    claim.name === summary.name &&
    (isRelease(summary)
      ? summary.namespace === claim.namespace
      : placesOf(claim).includes(summary.storageNamespace))
  );
}

function explainClaim(
  claim: ReleaseClaim,
  denied: HelmDenial[],
): LabelledRelease {
  const { fluxNamespace: _, isFromArgo, ...labelled } = claim;
  const isHidden = denied.some(({ namespace = '' }) =>
    placesOf(claim).includes(namespace),
  );
  if (isHidden && !isFromArgo) {
    return {
      ...labelled,
      reason: 'denied',
      message: `The labels of the service's workloads name the release ${claim.name}. You may not list the records where Helm would keep it.`,
    };
  }
  return {
    ...labelled,
    reason: 'no-record',
    message: isFromArgo
      ? `Argo CD renders the chart of ${claim.name} and applies the result itself, so Helm has no release to show. Its values and history are in Argo CD.`
      : `The service's workloads carry Helm's labels, but no record of a release ${claim.name} was found. ` +
        'That is usual when a tool such as Argo CD, or helm template, renders the chart and applies the result. ' +
        "Otherwise its records were deleted, or are kept in Helm's SQL storage or in a namespace that you cannot list.",
  };
}
