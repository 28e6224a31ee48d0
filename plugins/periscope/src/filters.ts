import { Entity } from '@backstage/catalog-model';
import { isPeriscopeAvailable } from '@periscope/plugin-periscope-common';

/** For the Workloads tab. A service without annotations gets it too, since that is where its owner learns which to add. */
export function isServiceOrAnnotated(entity: Entity): boolean {
  return (
    isPeriscopeAvailable(entity) ||
    (entity.kind === 'Component' && entity.spec?.type === 'service')
  );
}

/** For the Cluster tab. */
export function isClusterEntity(entity: Entity): boolean {
  return (
    entity.kind === 'Resource' && entity.spec?.type === 'kubernetes-cluster'
  );
}
