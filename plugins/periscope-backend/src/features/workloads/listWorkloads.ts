import { ServiceWorkloads } from '@periscope/plugin-periscope-common';
import { askServiceClusters, Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { ListingPlan } from './Listings';
import { NOTHING, ServiceView } from './view/ServiceView';

/** The objects on each cluster, once. */
export async function listWorkloads(
  gateway: Gateway,
  caller: Caller,
  plan: ListingPlan,
): Promise<ServiceWorkloads> {
  const { clusters, scope } = plan;
  const results = await askServiceClusters(
    caller.user,
    clusters,
    scope,
    async ({ name }, signal) => {
      const view = new ServiceView({
        ...plan,
        gateway,
        caller: () => caller,
        cluster: name,
        signal,
      });
      await view.load();
      return view.listing(await view.settle());
    },
  );
  return {
    scope,
    clusters: results.map(({ state, answer }) => ({
      ...state,
      ...(answer ?? NOTHING),
    })),
  };
}
