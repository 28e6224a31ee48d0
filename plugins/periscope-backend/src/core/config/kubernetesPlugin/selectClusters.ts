import { InputError } from '@backstage/errors';
import { LocatedCluster } from './locatedClusters';

export const IMPORTS_KEY = 'periscope.fromKubernetesPlugin';

const MAX_NAMES_QUOTED = 50;

export interface Selection {
  cluster: LocatedCluster;
  /** The index of the entry that takes it. */
  entry: number;
  /** Whether that entry has its name without a wildcard. */
  isNamed: boolean;
}

/**
 * Gives each cluster to the most specific of the names that match it, so that a catch-all entry never overrides a
 * stricter one, whatever their order. The result is in order of specificity too.
 */
export function selectClusters(
  entries: Array<{ names: string[] }>,
  clusters: LocatedCluster[],
): Selection[] {
  const listedAt = new Map<string, number>();
  const patterns = entries.flatMap(({ names }, entry) =>
    names.map(name => {
      const path = `${IMPORTS_KEY}[${entry}].names`;
      const earlier = listedAt.get(name.toLowerCase()) ?? entry;
      if (earlier !== entry) {
        throw new InputError(
          `${path}: ${name} is also listed in ${IMPORTS_KEY}[${earlier}]`,
        );
      }
      listedAt.set(name.toLowerCase(), entry);

      const parts = name.split('*');
      const pattern = new RegExp(`^${parts.map(escape).join('.*')}$`, 'is');
      // A misspelt name would leave its cluster to a broader entry, which may give higher tiers.
      if (name !== '*' && !clusters.some(c => pattern.test(c.name))) {
        throw new InputError(
          `${path}: ${name} matches no cluster of type config in kubernetes.clusterLocatorMethods. ` +
            `Its clusters are: ${namesOf(clusters)}`,
        );
      }
      const isNamed = parts.length === 1;
      return { entry, isNamed, pattern, length: parts.join('').length };
    }),
  );
  patterns.sort(
    (a, b) => Number(b.isNamed) - Number(a.isNamed) || b.length - a.length,
  );

  const byPattern = Map.groupBy(clusters, ({ name }) =>
    patterns.find(({ pattern }) => pattern.test(name)),
  );
  return patterns.flatMap(best =>
    (byPattern.get(best) ?? []).map(cluster => ({
      cluster,
      entry: best.entry,
      isNamed: best.isNamed,
    })),
  );
}

function escape(text: string): string {
  return text.replace(/[\\^$.+?()[\]{}|]/g, '\\$&');
}

function namesOf(clusters: LocatedCluster[]): string {
  const names = clusters.slice(0, MAX_NAMES_QUOTED).map(({ name }) => name);
  const more = clusters.length > names.length ? ', …' : '';
  return (names.join(', ') || 'none') + more;
}
