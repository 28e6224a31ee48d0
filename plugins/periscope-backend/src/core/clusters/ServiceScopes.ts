import { BackstageCredentials } from '@backstage/backend-plugin-api';
import {
  Entity,
  RELATION_DEPENDS_ON,
  stringifyEntityRef,
} from '@backstage/catalog-model';
import { NotFoundError } from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import {
  ANNOTATION_CLUSTER,
  dependedOnClusters,
  readServiceScope,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { ClusterRegistry, RegistrySnapshot } from './ClusterRegistry';
import { CLUSTER_ENTITIES } from './suppliers/catalogSupplier';

const MAX_DEPENDENCIES = 1000;

/** Where services' objects are, by their annotations and relations. Entities are read as the caller, so that catalog permissions apply. */
export class ServiceScopes {
  constructor(
    private readonly catalog: CatalogService,
    private readonly registry: ClusterRegistry,
  ) {}

  async find(
    entityRef: string,
    credentials: BackstageCredentials,
  ): Promise<ServiceScope> {
    const entity = await this.#read(entityRef, credentials);
    const scope = readServiceScope(entity);
    return { ...scope, clusters: await this.#clustersOf(entity, credentials) };
  }

  /**
   * The cluster that a cluster entity is or stands for, or a service's clusters. A rejected entity is given by its ref.
   * Undefined means every cluster.
   */
  async findClusters(
    entityRef: string,
    credentials: BackstageCredentials,
  ): Promise<string[] | undefined> {
    const entity = await this.#read(entityRef, credentials);
    if (
      entity.kind !== CLUSTER_ENTITIES.kind ||
      entity.spec?.type !== CLUSTER_ENTITIES['spec.type']
    ) {
      return this.#clustersOf(entity, credentials);
    }
    const targetRef = stringifyEntityRef(entity);
    const relations = [{ type: RELATION_DEPENDS_ON, targetRef }];
    const known = await this.registry.snapshot();
    return dependedOnClusters({ ...entity, relations }, known) ?? [targetRef];
  }

  async #read(
    entityRef: string,
    credentials: BackstageCredentials,
  ): Promise<Entity> {
    const entity = await this.catalog.getEntityByRef(entityRef, {
      credentials,
    });
    if (!entity) {
      throw new NotFoundError(
        `The catalog has no entity ${entityRef}. Check its kind, namespace and name.`,
      );
    }
    return entity;
  }

  async #clustersOf(
    service: Entity,
    credentials: BackstageCredentials,
  ): Promise<string[] | undefined> {
    const known = await this.registry.snapshot();
    const named = service.metadata.annotations?.[ANNOTATION_CLUSTER];
    if (named) {
      return [clusterNamed(named, known)];
    }
    const problems = known.isTruncated
      ? await this.#clusterEntitiesOf(service, credentials)
      : [];
    return dependedOnClusters(service, {
      ...known,
      problems: [...known.problems, ...problems],
    });
  }

  /** A rejected entity that the registry had no room for must not send the service to every cluster. */
  async #clusterEntitiesOf(
    service: Entity,
    credentials: BackstageCredentials,
  ): Promise<Array<{ entityRef: string }>> {
    const entityRefs = (service.relations ?? [])
      .filter(({ type }) => type === RELATION_DEPENDS_ON)
      .map(({ targetRef }) => targetRef)
      .slice(0, MAX_DEPENDENCIES);
    const { items } = await this.catalog.getEntitiesByRefs(
      { entityRefs, filter: CLUSTER_ENTITIES, fields: ['kind', 'metadata'] },
      { credentials },
    );
    return items.flatMap(item =>
      item ? { entityRef: stringifyEntityRef(item) } : [],
    );
  }
}

/** The annotation was written for the official plugin, which may know the cluster by its own name for it, or by an entity's. */
function clusterNamed(name: string, known: RegistrySnapshot): string {
  if (known.clusters.some(cluster => cluster.name === name)) {
    return name;
  }
  const ofEntities = new Set(
    [...known.aliases]
      .filter(([entityRef]) => entityRef.endsWith(`/${name.toLowerCase()}`))
      .map(([, cluster]) => cluster),
  );
  return (
    known.otherNames.get(name) ??
    (ofEntities.size === 1 ? [...ofEntities][0] : name)
  );
}
