import { CompoundEntityRef } from '@backstage/catalog-model';
import { ResponseError } from '@backstage/errors';
import { DiscoveryApi, FetchApi } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  AuditPage,
  AuditQuery,
  RestartRequest,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';
import { PeriscopeApi } from './PeriscopeApi';

export class PeriscopeClient implements PeriscopeApi {
  constructor(
    private readonly discoveryApi: DiscoveryApi,
    private readonly fetchApi: FetchApi,
  ) {}

  whoAmI(signal?: AbortSignal): Promise<WhoAmI> {
    return this.request('whoami', { signal });
  }

  workloads(
    { kind, namespace, name }: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads> {
    const entity = [kind, namespace, name].map(encodeURIComponent).join('/');
    return this.request(`entities/${entity}/workloads`, { signal });
  }

  restart(cluster: string, request: RestartRequest): Promise<ActionResult> {
    const path = `clusters/${encodeURIComponent(cluster)}/actions/restart`;
    return this.request(path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(request),
    });
  }

  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage> {
    const parameters = Object.entries(query)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [key, String(value)]);
    return this.request(`audit?${new URLSearchParams(parameters)}`, { signal });
  }

  private async request<T>(path: string, init: RequestInit): Promise<T> {
    const baseUrl = await this.discoveryApi.getBaseUrl('periscope');
    const response = await this.fetchApi.fetch(`${baseUrl}/${path}`, init);
    if (!response.ok) {
      throw await ResponseError.fromResponse(response);
    }
    return response.json();
  }
}
