import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Budget, conditionOf } from '../objects';

export const budgetRule: ProblemRule<Budget> = {
  id: 'budgets',
  kinds: [KINDS.PodDisruptionBudget],
  check(budget) {
    const { metadata, spec, status } = budget;
    // With unhealthy pods, blocking is what a budget is for. An operator that makes one moves its pods by itself.
    if (
      !status?.expectedPods ||
      status.desiredHealthy < status.expectedPods ||
      status.currentHealthy < status.expectedPods ||
      metadata.ownerReferences?.length
    ) {
      return [];
    }
    const rule =
      spec?.minAvailable === undefined
        ? `maxUnavailable is ${spec?.maxUnavailable}`
        : `minAvailable is ${spec.minAvailable}`;
    return [
      {
        code: 'BudgetBlocksEviction',
        severity: 'warning',
        summary: `The PodDisruptionBudget ${metadata.name} allows no eviction even though every pod is healthy, so it blocks node drains.`,
        evidence: [
          `Its ${rule}, and it covers ${status.expectedPods === 1 ? 'one pod' : `${status.expectedPods} pods`}.`,
        ],
        fix: 'Run more replicas, or set maxUnavailable to 1.',
        action: 'edit',
        since: conditionOf(budget, 'DisruptionAllowed')?.lastTransitionTime,
      },
    ];
  },
};
