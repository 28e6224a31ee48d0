import { stringifyEntityRef } from '@backstage/catalog-model';
import { useAsyncEntity } from '@backstage/plugin-catalog-react';

/** Undefined on a page that is no entity's. */
export function useEntityRef(): string | undefined {
  const { entity } = useAsyncEntity();
  return entity && stringifyEntityRef(entity);
}
