import { InputError } from '@backstage/errors';
import {
  JsonMap,
  LOG_WORKLOADS,
  mapAt,
  mapsAt,
  matchesSelector,
} from '@periscope/plugin-periscope-common';
import { RequestContext, resourcePath } from '../../../core/gateway';
import { labelsOf, podSelectorOf } from '../../../core/kubernetes/objectFields';
import { statusOf } from '../../../core/util/HttpError';

const MAX_OWNER_SELECTORS = 20;
const OWNER_KINDS = Object.keys(LOG_WORKLOADS).filter(
  kind => kind !== 'ReplicaSet',
);

export interface PodSelector {
  /** Without one, the whole cluster. */
  namespace?: string;
  labelSelector: string;
}

export interface Search extends RequestContext {
  signal: AbortSignal;
}

/** The selector of a workload such as `Deployment/web`. */
export async function selectorOfWorkload(
  search: Search,
  namespace: string,
  workload: string,
): Promise<string> {
  const [kind, name] = workload.split('/');
  const selector = podSelectorOf(await read(search, kind, { namespace, name }));
  if (!selector) {
    throw new InputError(`${workload} selects no pods.`);
  }
  return selector;
}

/**
 * Finds the pods that belong to a service only through their owners. Logs need no permission on the owners, so a denial
 * is ignored.
 */
export async function selectorsOfOwners(
  search: Search,
  { namespace, labelSelector }: PodSelector,
): Promise<PodSelector[]> {
  const lists = await Promise.all(
    OWNER_KINDS.map(kind =>
      read(search, kind, { namespace }, { labelSelector }).catch(error => {
        if (![403, 404].includes(statusOf(error))) {
          throw error;
        }
        return {};
      }),
    ),
  );
  return lists
    .flatMap(list => mapsAt(list, 'items'))
    .filter(
      owner =>
        !matchesSelector(
          labelSelector,
          labelsOf(mapAt(owner, 'spec', 'template')),
        ),
    )
    .map(owner => ({
      namespace: String(mapAt(owner, 'metadata').namespace),
      labelSelector: podSelectorOf(owner),
    }))
    .filter(selector => selector.labelSelector)
    .slice(0, MAX_OWNER_SELECTORS);
}

function read(
  { gateway, caller, cluster, signal }: Search,
  kind: string,
  place: { namespace?: string; name?: string },
  query: Record<string, string> = {},
): Promise<JsonMap> {
  return gateway.json(caller, cluster, {
    method: 'GET',
    path: resourcePath({
      apiGroup: LOG_WORKLOADS[kind],
      apiVersion: 'v1',
      resource: `${kind.toLowerCase()}s`,
      ...place,
    }),
    query: new URLSearchParams(query),
    signal,
  });
}
