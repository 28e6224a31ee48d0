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
