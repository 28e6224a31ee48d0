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
  Diagnosis,
  HelmDiff,
  HelmHistory,
  HelmObjects,
  HelmReleaseDetail,
  RestartRequest,
  ServiceReleases,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';
import {
  ApplyRequest,
  DiffQuery,
  PeriscopeApi,
  ReleaseRef,
  RevisionQuery,
} from './PeriscopeApi';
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
    entity: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads> {
    return this.request(`${entityPath(entity)}/workloads`, { signal });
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

  diagnosis(
    cluster: string,
    namespace?: string,
    signal?: AbortSignal,
  ): Promise<Diagnosis> {
    return this.request(
      `clusters/${encodeURIComponent(cluster)}/diagnosis?${queryOf({ namespace })}`,
      { signal },
    );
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

  releases(
    entity: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceReleases> {
    return this.request(`${entityPath(entity)}/helm`, { signal });
  }

  release(
    ref: ReleaseRef,
    query: RevisionQuery,
    signal?: AbortSignal,
  ): Promise<HelmReleaseDetail> {
    return this.request(releaseUrl(ref, '', query), { signal });
  }

  releaseObjects(
    ref: ReleaseRef,
    query: Omit<RevisionQuery, 'reveal'>,
    signal?: AbortSignal,
  ): Promise<HelmObjects> {
    return this.request(releaseUrl(ref, '/objects', query), { signal });
  }

  releaseHistory(
    ref: ReleaseRef,
    query: { limit?: number; cursor?: string },
    signal?: AbortSignal,
  ): Promise<HelmHistory> {
    return this.request(releaseUrl(ref, '/history', query), { signal });
  }

  releaseDiff(
    ref: ReleaseRef,
    query: DiffQuery,
    signal?: AbortSignal,
  ): Promise<HelmDiff> {
    return this.request(releaseUrl(ref, '/diff', query), { signal });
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

function entityPath({ kind, namespace, name }: CompoundEntityRef): string {
  return ['entities', kind, namespace, name].map(encodeURIComponent).join('/');
}

function releaseUrl(
  { cluster, storageNamespace, name, driver }: ReleaseRef,
  below: string,
  query: object,
): string {
  const path = [
    'clusters',
    cluster,
    'helm',
    'releases',
    storageNamespace,
    name,
  ];
  return `${path.map(encodeURIComponent).join('/')}${below}?${queryOf({ ...query, driver })}`;
}

function queryOf(parameters: object): URLSearchParams {
  return new URLSearchParams(
    Object.entries(parameters)
      .map(([key, value]) => [key, String(value ?? '')])
      .filter(([, value]) => value),
  );
}
