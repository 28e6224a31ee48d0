import { CompoundEntityRef } from '@backstage/catalog-model';
import { ResponseError } from '@backstage/errors';
import { DiscoveryApi, FetchApi } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  ApplyLine,
  ApplyReport,
  AuditPage,
  AuditQuery,
  ClusterList,
  RestartRequest,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';
import { ApplyRequest, PeriscopeApi } from './PeriscopeApi';
import { readLines } from './readLines';
import { RunError } from './describeFailure';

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

  clusters(signal?: AbortSignal): Promise<ClusterList> {
    return this.request('clusters', { signal });
  }

  async apply({
    cluster,
    text,
    options,
    signal,
    onProgress,
  }: ApplyRequest): Promise<ApplyReport> {
    const path = `clusters/${encodeURIComponent(cluster)}/apply?${queryOf(options)}`;
    const response = await this.send(path, {
      method: 'POST',
      headers: {
        'content-type': 'application/yaml',
        accept: 'application/x-ndjson',
      },
      body: text,
      signal,
    });
    for await (const json of readLines(response)) {
      const line: ApplyLine = JSON.parse(json);
      if ('error' in line) {
        throw new RunError(line.error.message);
      }
      if (!('progress' in line)) {
        return line;
      }
      onProgress?.(line.progress);
    }
    throw new RunError('The connection ended before the run did.');
  }

  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage> {
    return this.request(`audit?${queryOf(query)}`, { signal });
  }

  private async request<T>(path: string, init: RequestInit): Promise<T> {
    return (await this.send(path, init)).json();
  }

  private async send(path: string, init: RequestInit): Promise<Response> {
    const baseUrl = await this.discoveryApi.getBaseUrl('periscope');
    const response = await this.fetchApi.fetch(`${baseUrl}/${path}`, init);
    if (!response.ok) {
      throw await ResponseError.fromResponse(response);
    }
    return response;
  }
}

function queryOf(parameters: object): URLSearchParams {
  return new URLSearchParams(
    Object.entries(parameters)
      .map(([key, value]) => [key, String(value ?? '')])
      .filter(([, value]) => value),
  );
}
