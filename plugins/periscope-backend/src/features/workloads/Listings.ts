import {
  ListingSubject,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../../core/clusters/Cluster';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { customKind, WorkloadKind } from '../../core/kubernetes/workloadKinds';
import { fullEntityRef } from '../../core/util/parseInput';
import { withDeadline } from '../../core/util/withDeadline';
import { apiGroupOf, objectKeys } from './object/objectKeys';

/** A hung catalog must not keep a view open past the user's access. */
const CATALOG_DEADLINE_MS = 10_000;

export const kindKeys = {
  apiGroup: objectKeys.apiGroup,
  kind: objectKeys.kind,
  namespace: objectKeys.namespace,
};

export interface ListingPlan {
  /** Every registered cluster. The scope picks among them. */
  clusters: Cluster[];
  scope: ServiceScope;
  kinds: WorkloadKind[];
  /** For a live listing. */
  wantsUsage: boolean;
}

/** Works out what to list, and where. */
export class Listings {
  constructor(
    private readonly policy: AccessPolicy,
    private readonly scopes: ServiceScopes,
    private readonly kinds: WorkloadKind[],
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
      scope: {
        labelSelector: '',
        cluster,
        clusters: [cluster],
        namespace,
        namespaces: namespace ? [namespace] : undefined,
      },
      kinds: [known ?? customKind({ apiGroup, kind })],
      wantsUsage: true,
    };
  }
}
