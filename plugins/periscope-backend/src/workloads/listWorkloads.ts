import { NotAllowedError } from '@backstage/errors';
import {
  ANNOTATION_NAMESPACE,
  ClusterWorkloads,
  ServiceScope,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { askServiceClusters, Gateway, ImpersonationError } from '../gateway';
import { Caller } from '../identity/Callers';
import { statusOf } from '../lib/HttpError';
import { listRows } from './listRows';
import { WORKLOAD_KINDS, WorkloadKind } from '../lib/workloadKinds';

type Listing = Pick<
  ClusterWorkloads,
  'items' | 'deniedKinds' | 'truncatedKinds'
>;

interface Search {
  gateway: Gateway;
  caller: Caller;
  cluster: string;
  scope: ServiceScope;
  signal: AbortSignal;
}

interface KindListing {
  kind: string;
  items: WorkloadItem[];
  truncated?: boolean;
  denied?: boolean;
}

/** A service's workloads and pods on each of its clusters, as the caller. */
export async function listWorkloads(
  gateway: Gateway,
  caller: Caller,
  allClusters: Cluster[],
  scope: ServiceScope,
): Promise<ClusterWorkloads[]> {
  const nothing: Listing = { items: [], deniedKinds: [], truncatedKinds: [] };
  const results = await askServiceClusters(
    caller.person,
    allClusters,
    scope,
    ({ name }, signal) =>
      listCluster({ gateway, caller, cluster: name, scope, signal }),
  );
  return results.map(({ state, answer }) => ({
    ...state,
    ...(answer ?? nothing),
  }));
}

async function listCluster(search: Search): Promise<Listing> {
  const kinds = await Promise.all(
    WORKLOAD_KINDS.map(kind => listKind(search, kind)),
  );
  if (kinds.every(kind => kind.denied)) {
    throw nothingListable(search);
  }
  return {
    items: kinds.flatMap(({ items }) => items),
    deniedKinds: kinds.filter(k => k.denied).map(k => k.kind),
    truncatedKinds: kinds.filter(k => k.truncated).map(k => k.kind),
  };
}

async function listKind(
  { gateway, caller, cluster, scope, signal }: Search,
  workloadKind: WorkloadKind,
): Promise<KindListing> {
  const { kind, apiGroup, restartable, summarize } = workloadKind;
  const served = await gateway.findResource(caller, cluster, {
    apiGroup,
    kind,
  });
  if (!served) {
    return { kind, items: [] };
  }

  let listed: Awaited<ReturnType<typeof listRows>>;
  try {
    listed = await listRows(
      call => gateway.json(caller, cluster, { ...call, signal }),
      served,
      scope,
    );
  } catch (error) {
    if (statusOf(error) === 403 && !(error instanceof ImpersonationError)) {
      return { kind, items: [], denied: true };
    }
    throw error;
  }

  const apiVersion = [apiGroup, served.apiVersion].filter(Boolean).join('/');
  const items: WorkloadItem[] = [];
  // In turn, since reviews are cached by namespace and a service may span many.
  for (const row of listed.rows) {
    signal.throwIfAborted();
    const right = { ...served, verb: 'patch', namespace: row.namespace };
    const restart = restartable
      ? await gateway.may(caller, cluster, right)
      : undefined;
    items.push({
      apiVersion,
      kind,
      ...row,
      ...summarize(row.columns),
      restart,
    });
  }
  return { kind, items, truncated: listed.truncated };
}

function nothingListable({ cluster, scope }: Search): NotAllowedError {
  return new NotAllowedError(
    scope.namespace
      ? `On ${cluster}, you may not list workloads or pods in ${scope.namespace}. ` +
          'Ask your platform team to give you a role in that namespace.'
      : `On ${cluster}, you may not list workloads or pods across the cluster. ` +
          `Add the annotation ${ANNOTATION_NAMESPACE} to the service, or ask your platform team for access.`,
  );
}
