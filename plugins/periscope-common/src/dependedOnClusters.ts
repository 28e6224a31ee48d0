import { Entity, RELATION_DEPENDS_ON } from '@backstage/catalog-model';

/**
 * Returns the names of the clusters that a service has a `dependsOn` relation to, or undefined if it has none. A
 * Resource counts as a cluster if the catalog describes it as one, even if Periscope rejected it, or if a cluster in
 * app-config has its name.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function dependedOnClusters(
  service: Entity,
  known: {
    clusters: Array<{ name: string; entityRef?: string }>;
    problems: Array<{ entityRef: string }>;
    /** Maps the ref of each entity that represents a configured cluster to that cluster's name. */
    aliases?: ReadonlyMap<string, string>;
  },
): string[] | undefined {
  const names = (service.relations ?? [])
    .filter(({ type }) => type === RELATION_DEPENDS_ON)
    .map(({ targetRef }) => targetRef.toLocaleLowerCase('en-US'))
    .filter(ref => ref.startsWith('resource:'))
    .flatMap(ref => {
      const standsFor = known.aliases?.get(ref);
      if (standsFor) {
        return [standsFor];
      }
      const name = ref.slice(ref.indexOf('/') + 1);
      const cluster = known.clusters.find(candidate =>
        candidate.entityRef
          ? candidate.entityRef === ref
          : candidate.name.toLocaleLowerCase('en-US') === name,
      );
      if (cluster) {
        return [cluster.name];
      }
      // Use the ref, which is never a cluster's name: an accepted cluster with a duplicate name is a different cluster.
      return known.problems.some(({ entityRef }) => entityRef === ref)
        ? [ref]
        : [];
    });
  return names.length > 0 ? [...new Set(names)] : undefined;
}
