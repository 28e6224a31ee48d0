import { NotFoundError } from '@backstage/errors';
import {
  ListingSubject,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { Cluster } from '../../core/clusters/Cluster';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { clustersOfService } from '../../core/gateway';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { customKind, WorkloadKind } from '../../core/kubernetes/workloadKinds';
import { fullEntityRef } from '../../core/util/parseInput';
import { withDeadline } from '../../core/util/withDeadline';
import { apiGroupOf, objectKeys } from './object/objectKeys';
import { ViewPlan } from './view/ServiceView';

/** A hung catalog must not keep a view open past the user's access. */
const CATALOG_DEADLINE_MS = 10_000;

export const kindKeys = {
  apiGroup: objectKeys.apiGroup,
  kind: objectKeys.kind,
  namespace: objectKeys.namespace,
};

export interface ListingPlan extends ViewPlan {
  /** Every registered cluster. The scope picks among them. */
  clusters: Cluster[];
  /** For a live listing. */
  wantsUsage: boolean;
}

/** Works out what to list, and where. */
export class Listings {
  constructor(
    private readonly policy: AccessPolicy,
    private readonly scopes: ServiceScopes,
    private readonly kinds: WorkloadKind[],
    private readonly rules: ProblemRule[],
  ) {}

  async plan(
    { user, credentials }: Caller,
    subject: ListingSubject,
  ): Promise<ListingPlan> {
    const clusters = await this.policy.clustersFor(user);
    if ('entityRef' in subject) {
      const finding = this.scopes.find(
        fullEntityRef(subject.entityRef, 'component'),
        credentials,
      );
      return {
        clusters,
        scope: await withDeadline(finding, CATALOG_DEADLINE_MS),
        kinds: this.kinds.filter(
          ({ hasNoHealth }) => !(subject.healthOnly && hasNoHealth),
        ),
        rules: this.rules,
        wantsUsage: !subject.healthOnly,
      };
    }
    const { cluster, kind, namespace } = subject;
    const apiGroup = apiGroupOf(subject);
    const known = this.kinds.find(
      candidate => candidate.kind === kind && candidate.apiGroup === apiGroup,
    );
    return {
      clusters,
      scope: scopeOn(cluster, namespace),
      kinds: [known ?? customKind({ apiGroup, kind })],
      rules: this.rules,
      isOneKind: true,
      wantsUsage: true,
    };
  }

  /** A service, on all of its clusters or on one; or whatever a selector takes on one cluster. */
  async planProblems(
    caller: Caller,
    subject:
      | { entityRef: string; cluster?: string }
      | { cluster: string; namespace?: string; selector?: string },
  ): Promise<ListingPlan> {
    if (!('entityRef' in subject)) {
      const clusters = await this.policy.clustersFor(caller.user);
      checkRegistered(subject.cluster, clusters, 'No cluster is registered');
      const scope = {
        ...scopeOn(subject.cluster, subject.namespace),
        labelSelector: subject.selector ?? '',
      };
      return {
        clusters,
        scope,
        kinds: this.kinds,
        rules: this.rules,
        wantsUsage: false,
      };
    }
    const { entityRef, cluster } = subject;
    const plan = await this.plan(caller, { entityRef, healthOnly: true });
    if (cluster === undefined) {
      return plan;
    }
    checkRegistered(
      cluster,
      clustersOfService(plan.clusters, plan.scope).clusters,
      `${entityRef} is on no cluster registered`,
    );
    return { ...plan, scope: { ...plan.scope, clusters: [cluster] } };
  }
}

function checkRegistered(
  name: string,
  clusters: Cluster[],
  lack: string,
): void {
  if (!clusters.some(cluster => cluster.name === name)) {
    throw new NotFoundError(
      `${lack} as "${name}". There are: ${clusters.map(cluster => cluster.name).join(', ')}.`,
    );
  }
}

function scopeOn(cluster: string, namespace?: string): ServiceScope {
  return {
    labelSelector: '',
    cluster,
    clusters: [cluster],
    namespace,
    namespaces: namespace ? [namespace] : undefined,
  };
}
