import {
  ClusterKind,
  ClusterOverview,
  Json,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { statusOf } from '../lib/HttpError';
import { listAt } from '../lib/objectFields';
import { SERVICE_KINDS } from '../lib/workloadKinds';
import { Asker } from './object/Target';

const DEADLINE_MS = 15_000;
const AGGREGATED =
  'application/json;g=apidiscovery.k8s.io;v=v2;as=APIGroupDiscoveryList';

/** What a cluster's card shows. */
export async function overviewOf({
  gateway,
  caller,
  cluster,
}: Asker): Promise<ClusterOverview> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const { summarize } = SERVICE_KINDS.filter(({ kind }) => kind === 'Pod')[0];
  const feed = await gateway.feed(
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
    feed.list().then(
      () => true,
      error => (statusOf(error) === 403 ? false : Promise.reject(error)),
    ),
  ]);
  const failing = [...feed.items.values()].filter(
    health => health === 'failing',
  ).length;
  return {
    version: textAt(version, 'gitVersion') ?? '',
    pods: mayList
      ? { total: feed.items.size, failing, isTruncated: feed.isTruncated }
      : null,
  };
}

/** Every kind that can be listed, by name. Aggregated discovery answers for a broken group too. */
export async function kindsOf({
  gateway,
  caller,
  cluster,
}: Asker): Promise<ClusterKind[]> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const lists = await Promise.all(
    ['/api', '/apis'].map(path =>
      gateway.json<Json>(caller, cluster, {
        method: 'GET',
        path,
        accept: AGGREGATED,
        signal,
      }),
    ),
  );
  return lists
    .flatMap(list => listAt(list, 'items'))
    .flatMap(group =>
      // The first version is the preferred one, which is the one that is listed.
      listAt(listAt(group, 'versions')[0], 'resources')
        .filter(({ verbs }) => Array.isArray(verbs) && verbs.includes('list'))
        .map(resource => ({
          apiGroup: textAt(group, 'metadata', 'name') ?? '',
          kind: String(mapAt(resource, 'responseKind').kind),
          namespaced: resource.scope === 'Namespaced',
        })),
    )
    .sort((a, b) => a.kind.localeCompare(b.kind, 'en'));
}
