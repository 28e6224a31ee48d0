import { CompoundEntityRef, parseEntityRef } from '@backstage/catalog-model';
import { ResponseError } from '@backstage/errors';
import { DiscoveryApi, FetchApi } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  ApplyLine,
  ApplyReport,
  AuditFilters,
  AuditHistogram,
  AuditPage,
  AuditQuery,
  AuditStatus,
  AuditVerification,
  ClusterKind,
  ClusterList,
  ClusterOverview,
  HelmReleasePage,
  ListingSubject,
  LogEvent,
  LogQuery,
  LogSubject,
  Diagnosis,
  HelmDiff,
  HelmHistory,
  HelmObjects,
  HelmReleaseDetail,
  ActionInputs,
  ActionName,
  ObjectDetail,
  Problem,
  WorkloadRevision,
  ServiceReleases,
  ServiceWorkloads,
  ShellOptions,
  ShellRecording,
  WhoAmI,
} from '@periscope/plugin-periscope-common';
import { Focus } from '../routes';
import { AgentClient } from './AgentClient';
import { followLogs } from './followLogs';
import { LiveConnection, LiveListener } from './LiveConnection';
import {
  ApplyRequest,
  DiffQuery,
  ExportRequest,
  PeriscopeApi,
  ReleaseRef,
  RevisionQuery,
  Transfer,
} from './PeriscopeApi';
import { readLines } from './readLines';
import { readWholeFile } from './readWholeFile';
import { RunError } from './describeFailure';

/** Three of the backend's heartbeats. */
const LOG_SILENCE_MS = 45_000;

export class PeriscopeClient implements PeriscopeApi {
  readonly agents = new AgentClient((path, init) => this.request(path, init));

  constructor(
    private readonly discoveryApi: DiscoveryApi,
    private readonly fetchApi: FetchApi,
    private readonly live: LiveConnection,
  ) {}

  whoAmI(signal?: AbortSignal): Promise<WhoAmI> {
    return this.request('whoami', { signal });
  }

  workloads(
    subject: ListingSubject,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads> {
    if ('entityRef' in subject) {
      return this.request(
        `${entityPath(parseEntityRef(subject.entityRef))}/workloads`,
        { signal },
      );
    }
    return this.request(clusterUrl('objects', subject), { signal });
  }

  overview(cluster: string, signal?: AbortSignal): Promise<ClusterOverview> {
    return this.request(clusterUrl('overview', { cluster }), { signal });
  }

  kinds(
    cluster: string,
    signal?: AbortSignal,
  ): Promise<{ items: ClusterKind[] }> {
    return this.request(clusterUrl('kinds', { cluster }), { signal });
  }

  clusterReleases(
    cluster: string,
    page: { limit: number; cursor?: string },
    signal?: AbortSignal,
  ): Promise<HelmReleasePage> {
    return this.request(clusterUrl('helm/releases', { cluster, ...page }), {
      signal,
    });
  }

  watchWorkloads(subject: ListingSubject, listener: LiveListener): () => void {
    return this.live.subscribe({ type: 'workloads', ...subject }, listener);
  }

  object(focus: Focus, signal?: AbortSignal): Promise<ObjectDetail> {
    return this.request(clusterUrl('object', focus), { signal });
  }

  shellOptions(focus: Focus, signal?: AbortSignal): Promise<ShellOptions> {
    return this.request(clusterUrl('shell', focus), { signal });
  }

  shellRecording(id: string, signal?: AbortSignal): Promise<ShellRecording> {
    return this.request(`shell/recordings/${encodeURIComponent(id)}`, {
      signal,
    });
  }

  problem(
    focus: Focus,
    entityRef?: string,
    signal?: AbortSignal,
  ): Promise<Problem | null> {
    return this.request(clusterUrl('problem', { ...focus, entityRef }), {
      signal,
    });
  }

  revisions(
    focus: Focus,
    signal?: AbortSignal,
  ): Promise<{ items: WorkloadRevision[] }> {
    return this.request(clusterUrl('revisions', focus), { signal });
  }

  act<Name extends ActionName>(
    focus: Focus,
    name: Name,
    input: ActionInputs[Name] & { entityRef?: string },
  ): Promise<ActionResult> {
    const { cluster, ...object } = focus;
    return this.request(
      `clusters/${encodeURIComponent(cluster)}/actions/${name}`,
      {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ ...object, ...input }),
      },
    );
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

  async *logs(
    subject: LogSubject,
    query: LogQuery,
    signal: AbortSignal,
  ): AsyncGenerator<LogEvent[]> {
    // Over HTTP/1.1 a browser has six connections for all its tabs, so a follow takes one only where WebSockets are blocked.
    if (
      query.follow &&
      (yield* followLogs(this.live, subject, query, signal))
    ) {
      return;
    }
    const silence = new AbortController();
    let timer: number | undefined;
    const expectMore = (): void => {
      window.clearTimeout(timer);
      timer = window.setTimeout(() => silence.abort(), LOG_SILENCE_MS);
    };
    try {
      expectMore();
      const response = await this.send('logs', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ subject, query }),
        signal: AbortSignal.any([signal, silence.signal]),
      });
      for await (const line of readLines(response)) {
        expectMore();
        yield [JSON.parse(line)];
      }
    } finally {
      window.clearTimeout(timer);
    }
  }

  async downloadLogs(
    subject: LogSubject,
    query: LogQuery,
    { signal, onProgress }: Transfer,
  ): Promise<Blob> {
    const asked = { ...query, format: 'text' };
    const path =
      'entityRef' in subject
        ? `${entityPath(parseEntityRef(subject.entityRef))}/logs?${queryOf(asked)}`
        : clusterUrl('logs', { ...asked, ...subject });
    return readWholeFile(await this.send(path, { signal }), onProgress);
  }

  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage> {
    return this.request(`audit?${queryOf(query)}`, { signal });
  }

  auditHistogram(
    filters: AuditFilters,
    signal?: AbortSignal,
  ): Promise<AuditHistogram> {
    return this.request(`audit/histogram?${queryOf(filters)}`, { signal });
  }

  auditStatus(signal?: AbortSignal): Promise<AuditStatus> {
    return this.request('audit/status', { signal });
  }

  verifyAudit(head?: string): Promise<AuditVerification> {
    return this.request('audit/verify', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ head }),
    });
  }

  async exportAudit({
    format,
    filters,
    signal,
    onProgress,
  }: ExportRequest): Promise<Blob> {
    const path = `audit/export?${queryOf({ format, ...filters })}`;
    return readWholeFile(await this.send(path, { signal }), onProgress);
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

function clusterUrl<Query extends { cluster: string }>(
  route: string,
  { cluster, ...query }: Query,
): string {
  return `clusters/${encodeURIComponent(cluster)}/${route}?${queryOf(query)}`;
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
