import { GrantRequest, isAbove } from '@periscope/plugin-periscope-common';
import { ElevationRule, EVERY_CLUSTER } from '../config/elevationSettings';

/** A request, with the groups by which it is judged. */
export interface Claim extends Omit<GrantRequest, 'reason'> {
  borrowerGroups: string[];
  /** Once it is approved. */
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

/** One rule must allow all of it. Two never add up, to the tier of one for as long as the other, or by its approvers. */
export function rulesCovering(
  rules: ElevationRule[],
  { cluster, tier, seconds, borrowerGroups, approverGroups }: Claim,
): ElevationRule[] {
  return rulesOn(rules, cluster, borrowerGroups).filter(
    rule =>
      !isAbove(tier, rule.maxTier) &&
      seconds <= rule.maxSeconds &&
      (!approverGroups || overlap(rule.approvers, approverGroups)),
  );
}

/** The groups whose members may decide on a request, and revoke it. No tier makes an approver, so no loan can. */
export function approversOf(rules: ElevationRule[], claim: Claim): string[] {
  const covering = rulesCovering(rules, {
    ...claim,
    approverGroups: undefined,
  });
  return [...new Set(covering.flatMap(rule => rule.approvers))];
}
