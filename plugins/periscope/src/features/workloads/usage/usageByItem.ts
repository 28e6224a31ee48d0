import {
  addUsage,
  itemId,
  podKey,
  Usage,
  UsageByPod,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';

/** By `itemId`: each running pod's figures, and for each owner the sum of its pods'. */
export function usageByItem(
  items: WorkloadItem[],
  byPod: UsageByPod = {},
): Map<string, Usage> {
  const usages = new Map<string, Usage>();
  const byOwner = new Map<string, Usage>();
  for (const item of Object.keys(byPod).length > 0 ? items : []) {
    // A pod that has ended since it was measured uses nothing.
    const usage =
      item.kind === 'Pod' && item.health !== 'idle' && byPod[podKey(item)];
    if (usage) {
      usages.set(itemId(item), usage);
      const owner = `${item.owner?.kind}/${item.namespace}/${item.owner?.name}`;
      byOwner.set(owner, addUsage(byOwner.get(owner), usage));
    }
  }
  for (const item of byOwner.size > 0 ? items : []) {
    const usage = byOwner.get(`${item.kind}/${podKey(item)}`);
    if (usage) {
      usages.set(itemId(item), usage);
    }
  }
  return usages;
}
