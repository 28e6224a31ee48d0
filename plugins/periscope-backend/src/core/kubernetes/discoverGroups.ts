import {
  Json,
  JsonMap,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { HttpError } from '../util/HttpError';

const AGGREGATED =
  'application/json;g=apidiscovery.k8s.io;v=v2;as=APIGroupDiscoveryList,application/json';

/** Every API group with its versions and resources, the preferred version first. A broken group does not fail it. */
export async function discoverGroups(
  cluster: string,
  get: (call: { method: 'GET'; path: string; accept: string }) => Promise<Json>,
): Promise<JsonMap[]> {
  const lists = await Promise.all(
    ['/api', '/apis'].map(path =>
      get({ method: 'GET', path, accept: AGGREGATED }),
    ),
  );
  if (lists.some(list => textAt(list, 'kind') !== 'APIGroupDiscoveryList')) {
    throw new HttpError(
      502,
      `${cluster} does not have aggregated discovery, which this needs. It came with Kubernetes 1.30.`,
    );
  }
  return lists.flatMap(list => mapsAt(list, 'items'));
}

/** The API server cannot reach the APIService of a stale version. It lists the resources that it last saw, if any. */
export function isStale(version: JsonMap): boolean {
  return version.freshness === 'Stale';
}

/** The stale group versions, for an answer's `undiscovered`. Undefined if there are none. */
export function undiscoveredIn(groups: JsonMap[]): string[] | undefined {
  const stale = groups.flatMap(group =>
    mapsAt(group, 'versions')
      .filter(isStale)
      .map(({ version }) => `${textAt(group, 'metadata', 'name')}/${version}`),
  );
  return stale.length > 0 ? stale.sort() : undefined;
}
