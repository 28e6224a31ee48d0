import { BackstageCredentials } from '@backstage/backend-plugin-api';
import { NotFoundError } from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import {
  readServiceScope,
  ServiceScope,
} from '@periscope/plugin-periscope-common';

/** Reads a service's annotations from the catalog, as the caller, so that catalog permissions apply. */
export async function findServiceScope(
  catalog: CatalogService,
  entityRef: string,
  credentials: BackstageCredentials,
): Promise<ServiceScope> {
  const entity = await catalog.getEntityByRef(entityRef, { credentials });
  if (!entity) {
    throw new NotFoundError(
      `The catalog has no entity ${entityRef}. Check its kind, namespace and name.`,
    );
  }
  return readServiceScope(entity);
}
