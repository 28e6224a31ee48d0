import {
  HelmDiff,
  HelmDriver,
  HelmHistory,
  HelmObjects,
  HelmReleaseDetail,
  HelmReleasePage,
} from '@periscope/plugin-periscope-common';
import { Backend } from '../Backend';
import { clusterPath } from '../paths';

export interface ReleaseRef {
  cluster: string;
  storageNamespace: string;
  name: string;
  driver?: HelmDriver;
}

export interface RevisionQuery {
  revision?: number;
  reveal?: boolean;
  reason?: string;
  entityRef?: string;
}

interface DiffQuery extends Omit<RevisionQuery, 'revision'> {
  from?: number;
  to?: number;
  toCluster?: string;
  toStorageNamespace?: string;
  toDriver?: HelmDriver;
}

interface PageQuery {
  limit?: number;
  cursor?: string;
}

export class HelmClient {
  constructor(private readonly backend: Backend) {}

  clusterReleases(
    cluster: string,
    page: PageQuery,
    signal?: AbortSignal,
  ): Promise<HelmReleasePage> {
    return this.backend.get(
      clusterPath('helm/releases', { cluster, ...page }),
      signal,
    );
  }

  release(
    ref: ReleaseRef,
    query: RevisionQuery,
    signal?: AbortSignal,
  ): Promise<HelmReleaseDetail> {
    return this.backend.get(releasePath(ref, '', query), signal);
  }

  objects(
    ref: ReleaseRef,
    query: Omit<RevisionQuery, 'reveal'>,
    signal?: AbortSignal,
  ): Promise<HelmObjects> {
    return this.backend.get(releasePath(ref, '/objects', query), signal);
  }

  history(
    ref: ReleaseRef,
    page: PageQuery,
    signal?: AbortSignal,
  ): Promise<HelmHistory> {
    return this.backend.get(releasePath(ref, '/history', page), signal);
  }

  diff(
    ref: ReleaseRef,
    query: DiffQuery,
    signal?: AbortSignal,
  ): Promise<HelmDiff> {
    return this.backend.get(releasePath(ref, '/diff', query), signal);
  }
}

function releasePath(
  { cluster, storageNamespace, name, driver }: ReleaseRef,
  below: string,
  query: object,
): string {
  const release = [storageNamespace, name].map(encodeURIComponent).join('/');
  return clusterPath(`helm/releases/${release}${below}`, {
    ...query,
    cluster,
    driver,
  });
}
