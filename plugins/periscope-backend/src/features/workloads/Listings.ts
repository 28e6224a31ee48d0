import { ListingSubject } from '@periscope/plugin-periscope-common';
import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import {
  FoundSubject,
  scopeOn,
  Subject,
  Subjects,
} from '../../core/identity/Subjects';
import { customKind, WorkloadKind } from '../../core/kubernetes/workloadKinds';
import { apiGroupOf, objectKeys } from './object/objectKeys';
import { ViewPlan } from './view/ServiceView';

export const kindKeys = {
  apiGroup: objectKeys.apiGroup,
  kind: objectKeys.kind,
  namespace: objectKeys.namespace,
};

export interface ListingPlan extends ViewPlan, FoundSubject {
  /** For a live listing. */
  wantsUsage: boolean;
}

/** Works out what to list, and where. */
export class Listings {
  constructor(
    private readonly policy: AccessPolicy,
    private readonly subjects: Subjects,
    private readonly kinds: WorkloadKind[],
    private readonly rules: ProblemRule[],
  ) {}

  async plan(caller: Caller, subject: ListingSubject): Promise<ListingPlan> {
    const { rules } = this;
    if ('entityRef' in subject) {
      const { entityRef, healthOnly } = subject;
      const found = await this.subjects.find(caller, { entityRef });
      return {
        ...found,
        rules,
        kinds: this.#kinds(healthOnly),
        wantsUsage: !healthOnly,
      };
    }
    const { cluster, kind, namespace } = subject;
    const apiGroup = apiGroupOf(subject);
    const known = this.kinds.find(
      candidate => candidate.kind === kind && candidate.apiGroup === apiGroup,
    );
    return {
      clusters: await this.policy.clustersFor(caller.user),
      scope: scopeOn(cluster, namespace),
      kinds: [known ?? customKind({ apiGroup, kind })],
      rules,
      isOneKind: true,
      wantsUsage: true,
    };
  }

  async planProblems(caller: Caller, subject: Subject): Promise<ListingPlan> {
    const found = await this.subjects.find(caller, subject);
    return {
      ...found,
      rules: this.rules,
      kinds: this.#kinds('entityRef' in subject),
      wantsUsage: false,
    };
  }

  #kinds(healthOnly: boolean | undefined): WorkloadKind[] {
    return this.kinds.filter(({ hasNoHealth }) => !(healthOnly && hasNoHealth));
  }
}
