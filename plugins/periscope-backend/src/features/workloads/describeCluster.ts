import {
  ClusterKind,
  ClusterOverview,
  Json,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { RequestContext } from '../../core/gateway';
import { discoverGroups } from '../../core/kubernetes/discoverGroups';
import { SERVICE_KINDS } from '../../core/kubernetes/workloadKinds';
import { statusOf } from '../../core/util/HttpError';

const DEADLINE_MS = 15_000;

/** What a cluster's card shows. */
export async function overviewOf({
  gateway,
  caller,
  cluster,
}: RequestContext): Promise<ClusterOverview> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const { summarize } = SERVICE_KINDS.filter(({ kind }) => kind === 'Pod')[0];
  const listWatch = await gateway.listWatch(
    caller,
    cluster,
    {
      target: { apiGroup: '', apiVersion: 'v1', resource: 'pods' },
      labelSelector: '',
      includeObject: 'Metadata',
    },
    { digest: ({ columns }) => summarize(columns).health, onChange() {} },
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
  const failing = [...listWatch.items.values()].filter(
    health => health === 'failing',
  ).length;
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
}: RequestContext): Promise<ClusterKind[]> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const groups = await discoverGroups(cluster, call =>
    gateway.json<Json>(caller, cluster, { ...call, signal }),
  );
  return groups
    .flatMap(group =>
      // The first version is the preferred one, which is the one that is listed.
      mapsAt(mapsAt(group, 'versions')[0], 'resources')
        .filter(({ verbs }) => Array.isArray(verbs) && verbs.includes('list'))
        .map(resource => ({
          apiGroup: textAt(group, 'metadata', 'name') ?? '',
          kind: String(mapAt(resource, 'responseKind').kind),
          namespaced: resource.scope === 'Namespaced',
        })),
    )
    .sort((a, b) => a.kind.localeCompare(b.kind, 'en'));
}
