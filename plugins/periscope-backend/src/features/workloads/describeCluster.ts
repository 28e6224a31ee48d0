import {
  ClusterKind,
  ClusterKinds,
  ClusterOverview,
  Json,
  JsonMap,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { RequestContext } from '../../core/gateway';
import {
  discoverGroups,
  isStale,
  undiscoveredIn,
} from '../../core/kubernetes/discoverGroups';
import { statusOf } from '../../core/util/HttpError';

const DEADLINE_MS = 15_000;
/** A count for a whole cluster goes by what kubectl prints, which spares reading every pod whole. */
const NOT_FAILING =
  /^(Running|Completed|Succeeded|Pending|ContainerCreating|PodInitializing|Terminating|SchedulingGated|Init:\d+\/\d+)$/;

/** What a cluster's card shows. */
export async function overviewOf({
  gateway,
  caller,
  cluster,
}: RequestContext): Promise<ClusterOverview> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const listWatch = await gateway.listWatch(
    caller,
    cluster,
    {
      target: { apiGroup: '', apiVersion: 'v1', resource: 'pods' },
      labelSelector: '',
      includeObject: 'Metadata',
    },
    {
      digest: ({ columns }) => !NOT_FAILING.test(columns.Status),
      onChange() {},
    },
    signal,
  );
  const [version, mayList] = await Promise.all([
    gateway.json<Json>(caller, cluster, {
      method: 'GET',
      path: '/version',
      signal,
    }),
    listWatch.list().then(
      () => true,
      error => (statusOf(error) === 403 ? false : Promise.reject(error)),
    ),
  ]);
  const failing = [...listWatch.items.values()].filter(Boolean).length;
  return {
    version: textAt(version, 'gitVersion') ?? '',
    pods: mayList
      ? {
          total: listWatch.items.size,
          failing,
          isTruncated: listWatch.isTruncated,
        }
      : null,
  };
}

/** Every kind that can be listed, by name. */
export async function kindsOf({
  gateway,
  caller,
  cluster,
}: RequestContext): Promise<ClusterKinds> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const groups = await discoverGroups(cluster, call =>
    gateway.json<Json>(caller, cluster, { ...call, signal }),
  );
  return {
    items: groups
      .flatMap(kindsInGroup)
      .sort((a, b) => a.kind.localeCompare(b.kind, 'en')),
    undiscovered: undiscoveredIn(groups),
  };
}

/** Each kind once, from the most preferred version that has it. */
function kindsInGroup(group: JsonMap): ClusterKind[] {
  const apiGroup = textAt(group, 'metadata', 'name') ?? '';
  const kinds = new Map<string, ClusterKind>();
  const resources = mapsAt(group, 'versions')
    .filter(version => !isStale(version))
    .flatMap(version => mapsAt(version, 'resources'))
    .filter(({ verbs }) => Array.isArray(verbs) && verbs.includes('list'));
  for (const resource of resources) {
    const kind = textAt(resource, 'responseKind', 'kind');
    if (kind && !kinds.has(kind)) {
      const namespaced = resource.scope === 'Namespaced';
      kinds.set(kind, { apiGroup, kind, namespaced });
    }
  }
  return [...kinds.values()];
}
