import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { autoscalerRule } from './autoscalers';
import { budgetRule } from './budgets';
import { claimRule } from './claims';
import { cronJobRule } from './cronJobs';
import { helmRule } from './helm';
import { ingressRule } from './ingresses';
import { jobRule } from './jobs';
import { networkPolicyRule } from './networkPolicies';
import { podRule } from './pods';
import {
  daemonSetRule,
  deploymentRule,
  replicaSetRule,
  statefulSetRule,
} from './rollouts';
import { serviceRule } from './services';

export const BUILT_IN_RULES: ProblemRule[] = [
  podRule,
  deploymentRule,
  replicaSetRule,
  statefulSetRule,
  daemonSetRule,
  jobRule,
  cronJobRule,
  serviceRule,
  networkPolicyRule,
  ingressRule,
  claimRule,
  autoscalerRule,
  budgetRule,
  helmRule,
];
