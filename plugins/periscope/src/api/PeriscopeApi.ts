import { ApiRef, createApiRef } from '@backstage/frontend-plugin-api';
import {
  ActionInputs,
  ActionName,
  ActionResult,
  AuditPage,
  AuditQuery,
  ClusterList,
  ObjectDetail,
  ObjectRef,
  ServiceReleases,
  ServiceWorkloads,
  WhoAmI,
} from '@periscope/plugin-periscope-common';

/** Identifies one Kubernetes object on one cluster. */
export interface ClusterObjectRef extends ObjectRef {
  /** The cluster's name in Periscope. */
  cluster: string;
}

/** Options for the methods of {@link PeriscopeApi} that read. */
export interface PeriscopeRequestOptions {
  /** Cancels the request. */
  signal?: AbortSignal;
}

/**
 * Calls Periscope's backend as the signed-in user.
 *
 * @remarks
 *
 * The backend authorizes and records these calls exactly as it does those of Periscope's own screens. If it answers
 * with an error, the promise rejects with a `ResponseError` from `@backstage/errors`.
 *
 * A later release may add methods, so a mock should be typed as `Partial<PeriscopeApi>`.
 */
export interface PeriscopeApi {
  /** Returns the user's Kubernetes identity, default tier and Periscope permissions. */
  whoAmI(options?: PeriscopeRequestOptions): Promise<WhoAmI>;

  /** Returns the clusters, each with its status and the user's access to it. With `entityRef`, it returns only that entity's clusters. */
  listClusters(
    query?: { entityRef?: string },
    options?: PeriscopeRequestOptions,
  ): Promise<ClusterList>;

  /**
   * Returns an entity's Kubernetes objects on each of its clusters. A cluster that is unreachable, or that denies the
   * user, has that as its `status` and does not fail the call.
   *
   * @param entityRef - A full entity reference, such as `component:default/checkout`.
   */
  getWorkloads(
    entityRef: string,
    options?: PeriscopeRequestOptions,
  ): Promise<ServiceWorkloads>;

  /** Returns one object's summary, events and YAML, and the actions that the user may run on it. Secret values are masked. */
  getObject(
    object: ClusterObjectRef,
    options?: PeriscopeRequestOptions,
  ): Promise<ObjectDetail>;

  /**
   * Runs an action, such as `restart` or `scale`, and records it in the audit history.
   *
   * @param input - The action's parameters. With `entityRef`, the record names that entity. `reason` goes on the
   * record too, and a cluster may require it.
   */
  runAction<Name extends ActionName>(
    object: ClusterObjectRef,
    action: Name,
    input: ActionInputs[Name] & { entityRef?: string; reason?: string },
  ): Promise<ActionResult>;

  /**
   * Returns an entity's Helm releases on each of its clusters.
   *
   * @param entityRef - A full entity reference, such as `component:default/checkout`.
   */
  getHelmReleases(
    entityRef: string,
    options?: PeriscopeRequestOptions,
  ): Promise<ServiceReleases>;

  /** Returns one page of the audit records that the user may read, newest first. Pass `nextCursor` as `cursor` for the next page. */
  listAuditRecords(
    query: AuditQuery,
    options?: PeriscopeRequestOptions,
  ): Promise<AuditPage>;
}

/** The reference to {@link PeriscopeApi}, for `useApi` in either frontend system. */
export const periscopeApiRef: ApiRef<PeriscopeApi> = createApiRef<PeriscopeApi>(
  {
    id: 'plugin.periscope.service',
  },
);
