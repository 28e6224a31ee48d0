import { CompoundEntityRef } from '@backstage/catalog-model';
import { createApiRef } from '@backstage/frontend-plugin-api';
import {
  ActionResult,
  ApplyOptions,
  ApplyProgress,
  ApplyReport,
  AuditFilters,
  AuditFormat,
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
  HelmDriver,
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
import type { AgentClient } from './AgentClient';
import { LiveListener } from './LiveConnection';

export interface ApplyRequest {
  cluster: string;
  text: string;
  options: ApplyOptions;
  /** Stops the run before its next document. */
  signal: AbortSignal;
  onProgress?(progress: ApplyProgress): void;
}

export interface ReleaseRef {
  cluster: string;
  storageNamespace: string;
  name: string;
  driver?: HelmDriver;
}

export interface RevisionQuery {
  revision?: number;
  reveal?: boolean;
  entityRef?: string;
}

export interface DiffQuery extends Omit<RevisionQuery, 'revision'> {
  from?: number;
  to?: number;
  toCluster?: string;
  toStorageNamespace?: string;
  toDriver?: HelmDriver;
}

/** Of a file, which may take minutes. */
export interface Transfer {
  signal: AbortSignal;
  onProgress(bytes: number): void;
}

export interface ExportRequest extends Transfer {
  format: AuditFormat;
  filters: AuditFilters;
}

/** What the screens need from the backend. A refusal is a `ResponseError`. */
export interface PeriscopeApi {
  readonly agents: AgentClient;
  whoAmI(signal?: AbortSignal): Promise<WhoAmI>;
  workloads(
    subject: ListingSubject,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads>;
  overview(cluster: string, signal?: AbortSignal): Promise<ClusterOverview>;
  kinds(
    cluster: string,
    signal?: AbortSignal,
  ): Promise<{ items: ClusterKind[] }>;
  clusterReleases(
    cluster: string,
    page: { limit: number; cursor?: string },
    signal?: AbortSignal,
  ): Promise<HelmReleasePage>;
  /** Gives the function that ends it. */
  watchWorkloads(subject: ListingSubject, listener: LiveListener): () => void;
  object(focus: Focus, signal?: AbortSignal): Promise<ObjectDetail>;
  shellOptions(focus: Focus, signal?: AbortSignal): Promise<ShellOptions>;
  /** Each call is recorded. */
  shellRecording(id: string, signal?: AbortSignal): Promise<ShellRecording>;
  problem(
    focus: Focus,
    entityRef?: string,
    signal?: AbortSignal,
  ): Promise<Problem | null>;
  revisions(
    focus: Focus,
    signal?: AbortSignal,
  ): Promise<{ items: WorkloadRevision[] }>;
  act<Name extends ActionName>(
    focus: Focus,
    name: Name,
    input: ActionInputs[Name] & { entityRef?: string },
  ): Promise<ActionResult>;
  clusters(signal?: AbortSignal): Promise<ClusterList>;
  diagnosis(
    cluster: string,
    namespace?: string,
    signal?: AbortSignal,
  ): Promise<Diagnosis>;
  apply(request: ApplyRequest): Promise<ApplyReport>;
  releases(
    entity: CompoundEntityRef,
    signal?: AbortSignal,
  ): Promise<ServiceReleases>;
  release(
    ref: ReleaseRef,
    query: RevisionQuery,
    signal?: AbortSignal,
  ): Promise<HelmReleaseDetail>;
  releaseObjects(
    ref: ReleaseRef,
    query: Omit<RevisionQuery, 'reveal'>,
    signal?: AbortSignal,
  ): Promise<HelmObjects>;
  releaseHistory(
    ref: ReleaseRef,
    query: { limit?: number; cursor?: string },
    signal?: AbortSignal,
  ): Promise<HelmHistory>;
  releaseDiff(
    ref: ReleaseRef,
    query: DiffQuery,
    signal?: AbortSignal,
  ): Promise<HelmDiff>;
  /** A follow ends when its connection does. `resume` goes on from there. */
  logs(
    subject: LogSubject,
    query: LogQuery,
    signal: AbortSignal,
  ): AsyncIterable<LogEvent[]>;
  downloadLogs(
    subject: LogSubject,
    query: LogQuery,
    transfer: Transfer,
  ): Promise<Blob>;
  audit(query: AuditQuery, signal?: AbortSignal): Promise<AuditPage>;
  auditHistogram(
    filters: AuditFilters,
    signal?: AbortSignal,
  ): Promise<AuditHistogram>;
  auditStatus(signal?: AbortSignal): Promise<AuditStatus>;
  /** `head` is one from the backend's logs, which must still be in the chain. */
  verifyAudit(head?: string): Promise<AuditVerification>;
  /** Gives the whole file, or fails. */
  exportAudit(request: ExportRequest): Promise<Blob>;
}

export const periscopeApiRef = createApiRef<PeriscopeApi>({
  id: 'plugin.periscope.service',
});
