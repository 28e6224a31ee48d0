import { parseEntityRef } from '@backstage/catalog-model';
import {
  ActionInputs,
  ActionName,
  ActionResult,
  ListingSubject,
  ObjectDetail,
  Problem,
  ServiceWorkloads,
  WorkloadRevision,
} from '@periscope/plugin-periscope-common';
import { Focus } from '../../routes';
import { Backend } from '../Backend';
import { LiveConnection, LiveListener } from '../LiveConnection';
import { clusterPath, entityPath } from '../paths';

export class WorkloadClient {
  constructor(
    private readonly backend: Backend,
    private readonly live: LiveConnection,
  ) {}

  list(
    subject: ListingSubject,
    signal?: AbortSignal,
  ): Promise<ServiceWorkloads> {
    const path =
      'entityRef' in subject
        ? entityPath(parseEntityRef(subject.entityRef), 'workloads')
        : clusterPath('objects', subject);
    return this.backend.get(path, signal);
  }

  /** Gives the function that ends it. */
  watch(subject: ListingSubject, listener: LiveListener): () => void {
    return this.live.subscribe({ type: 'workloads', ...subject }, listener);
  }

  object(focus: Focus, signal?: AbortSignal): Promise<ObjectDetail> {
    return this.backend.get(clusterPath('object', focus), signal);
  }

  problem(
    focus: Focus,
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

  act<Name extends ActionName>(
    { cluster, ...object }: Focus,
    name: Name,
    input: ActionInputs[Name] & { entityRef?: string },
  ): Promise<ActionResult> {
    return this.backend.post(clusterPath(`actions/${name}`, { cluster }), {
      ...object,
      ...input,
    });
  }
}
