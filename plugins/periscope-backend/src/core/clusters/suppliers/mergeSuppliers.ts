import { SkippedCluster } from '@periscope/plugin-periscope-common';
import { Cluster } from '../Cluster';
import { TrustedSupplier } from './TrustedSupplier';

/** Queries the suppliers concurrently. Of two clusters with one name, the earlier supplier's is kept. */
export async function mergeSuppliers(
  suppliers: TrustedSupplier[],
  signal: AbortSignal,
): Promise<{ clusters: Cluster[]; skipped: SkippedCluster[] }> {
  const lists = await Promise.all(
    suppliers.map(supplier => supplier.getClusters({ signal })),
  );
  const byName = new Map<string, Cluster>();
  const skipped = suppliers.flatMap(supplier => supplier.skipped);
  suppliers.forEach(({ id }, index) => {
    for (const cluster of lists[index]) {
      const { name } = cluster;
      const holder = byName.get(name.toLowerCase());
      if (holder) {
        const other = holder.supplier
          ? `The supplier ${holder.supplier}`
          : 'app-config';
        const message = `${other} already has a cluster named ${holder.name}, which is used instead.`;
        skipped.push({ supplier: id, name, message });
      } else {
        byName.set(name.toLowerCase(), cluster);
      }
    }
  });
  return { clusters: [...byName.values()], skipped };
}
