import {
  AccessDecision,
  Tier,
  TIERS,
} from '@periscope/plugin-periscope-common';

/** The lowest tier that would allow any of the denied actions. Undefined if a higher tier would not help. */
export function lowestRequiredTier(
  decisions: Array<AccessDecision | undefined>,
): Tier | undefined {
  return TIERS.find(tier =>
    decisions.some(
      decision => decision?.allowed === false && decision.requiredTier === tier,
    ),
  );
}
