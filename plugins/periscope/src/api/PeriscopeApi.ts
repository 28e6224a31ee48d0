import { CompoundEntityRef } from '@backstage/catalog-model';
import { createApiRef } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  AuditPage,
  AuditQuery,
  RestartRequest,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';

/** What the screens need from the backend. A refusal is a `ResponseError`. */
export interface PeriscopeApi {
  whoAmI(signal?: AbortSignal): Promise<WhoAmI>;
  workloads(
    entity: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads>;
  restart(cluster: string, request: RestartRequest): Promise<ActionResult>;
  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage>;
}

export const periscopeApiRef = createApiRef<PeriscopeApi>({
  id: 'plugin.periscope.service',
});
