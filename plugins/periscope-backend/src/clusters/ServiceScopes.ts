import { BackstageCredentials } from '@backstage/backend-plugin-api';
import { NotFoundError } from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import {
  dependedOnClusters,
  readServiceScope,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { ClusterRegistry } from './ClusterRegistry';

/** Where services' objects are, by their annotations and relations. */
export class ServiceScopes {
  constructor(
    private readonly catalog: CatalogService,
    private readonly registry: ClusterRegistry,
  ) {}

  /** Reads the service as the caller, so that catalog permissions apply. */
  async find(
    entityRef: string,
    credentials: BackstageCredentials,
  ): Promise<ServiceScope> {
    const entity = await this.catalog.getEntityByRef(entityRef, {
      credentials,
    });
    if (!entity) {
      throw new NotFoundError(
        `The catalog has no entity ${entityRef}. Check its kind, namespace and name.`,
      );
    }
    const scope = readServiceScope(entity);
    const clusters = scope.cluster
      ? [scope.cluster]
      : dependedOnClusters(entity, await this.registry.snapshot());
    return { ...scope, clusters };
  }
}
