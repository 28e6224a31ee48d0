import { GrantRequest, isAbove } from '@periscope/plugin-periscope-common';
import { ElevationRule, EVERY_CLUSTER } from '../config/elevationSettings';

/** A request, with the groups by which it is judged. */
export interface Claim extends Omit<GrantRequest, 'reason'> {
  requesterGroups: string[];
  /** Set once the request is approved. */
  approverGroups?: string[];
}

export function overlap(some: string[], others: string[]): boolean {
  return some.some(group => others.includes(group));
}

/** The rules that let members of these groups ask for something on a cluster. */
export function rulesOn(
  rules: ElevationRule[],
  cluster: string,
  groups: string[],
): ElevationRule[] {
  return rules.filter(
    rule =>
      overlap(rule.clusters, [cluster, EVERY_CLUSTER]) &&
      overlap(rule.groups, groups),
  );
}

/** A single rule must allow the whole request. The tier, duration and approvers of different rules never combine. */
export function rulesCovering(
  rules: ElevationRule[],
  { cluster, tier, seconds, requesterGroups, approverGroups }: Claim,
): ElevationRule[] {
  return rulesOn(rules, cluster, requesterGroups).filter(
    rule =>
      !isAbove(tier, rule.maxTier) &&
      seconds <= rule.maxSeconds &&
      (!approverGroups || overlap(rule.approvers, approverGroups)),
  );
}

/** The groups whose members may decide on a request, and revoke it. Tiers do not make approvers, so neither does a grant. */
export function approversOf(rules: ElevationRule[], claim: Claim): string[] {
  const covering = rulesCovering(rules, {
    ...claim,
    approverGroups: undefined,
  });
  return [...new Set(covering.flatMap(rule => rule.approvers))];
}
