import { CompoundEntityRef } from '@backstage/catalog-model';
import { createApiRef } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  ApplyOptions,
  ApplyProgress,
  ApplyReport,
  AuditPage,
  AuditQuery,
  ClusterList,
  RestartRequest,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';

export interface ApplyRequest {
  cluster: string;
  text: string;
  options: ApplyOptions;
  /** Stops the run before its next document. */
  signal: AbortSignal;
  onProgress?(progress: ApplyProgress): void;
}

/** What the screens need from the backend. A refusal is a `ResponseError`. */
export interface PeriscopeApi {
  whoAmI(signal?: AbortSignal): Promise<WhoAmI>;
  workloads(
    entity: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads>;
  restart(cluster: string, request: RestartRequest): Promise<ActionResult>;
  clusters(signal?: AbortSignal): Promise<ClusterList>;
  apply(request: ApplyRequest): Promise<ApplyReport>;
  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage>;
}

export const periscopeApiRef = createApiRef<PeriscopeApi>({
  id: 'plugin.periscope.service',
});
