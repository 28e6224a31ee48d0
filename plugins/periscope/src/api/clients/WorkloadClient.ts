import {
  ListingSubject,
  Problem,
  ServiceWorkloads,
  WorkloadRevision,
} from '@periscope/plugin-periscope-common';
import { Focus } from '../../routes';
import { Backend } from '../Backend';
import { LiveConnection, LiveListener } from '../LiveConnection';
import { clusterPath } from '../paths';

export class WorkloadClient {
  constructor(
    private readonly backend: Backend,
    private readonly live: LiveConnection,
  ) {}

  objects(
    subject: Extract<ListingSubject, { cluster: string }>,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads> {
    return this.backend.get(clusterPath('objects', subject), signal);
  }

  /** Gives the function that ends it. */
  watch(subject: ListingSubject, listener: LiveListener): () => void {
    return this.live.subscribe({ type: 'workloads', ...subject }, listener);
  }

  problem(
    focus: Focus & { container?: string },
    entityRef?: string,
    signal?: AbortSignal,
  ): Promise<Problem | null> {
    return this.backend.get(
      clusterPath('problem', { ...focus, entityRef }),
      signal,
    );
  }

  revisions(
    focus: Focus,
    signal?: AbortSignal,
  ): Promise<{ items: WorkloadRevision[] }> {
    return this.backend.get(clusterPath('revisions', focus), signal);
  }
}
