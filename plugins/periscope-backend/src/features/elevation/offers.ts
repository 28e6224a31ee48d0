import { NotAllowedError } from '@backstage/errors';
import {
  BorrowOffer,
  durationInWords,
  GrantRequest,
  isAbove,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { ElevationRule } from '../../core/config/elevationSettings';
import { rulesOn } from '../../core/grantStore/rules';
import {
  isAdmitted,
  mayHoldGrant,
  ownAccessOf,
  Place,
} from '../../core/identity/accessOf';
import {
  Denial,
  denialOf,
  leftOutNote,
  missingPermission,
} from '../../core/identity/denials';
import { User } from '../../core/identity/UserResolver';

export function notAllowed(reason: string, message: string): Denial {
  return { reason, error: new NotAllowedError(message) };
}

/** Denies a user who may not use Periscope on the cluster at all. Neither requesting nor deciding needs a tier. */
export function exclusionOf(
  user: User,
  { name, authorization }: Place,
): Denial | undefined {
  return isAdmitted(user, authorization)
    ? missingPermission(user, ['read'])
    : denialOf(user, authorization, name);
}

export function tiersOffered(
  rules: ElevationRule[],
  user: User,
  place: Place,
): BorrowOffer['tiers'] {
  if (!mayHoldGrant(user, place.authorization) || exclusionOf(user, place)) {
    return [];
  }
  const own = ownAccessOf(user, place.authorization)?.tier;
  const applying = rulesOn(rules, place.name, user.groups);
  return TIERS.filter(tier => isAbove(tier, own)).flatMap(tier => {
    const limits = applying
      .filter(rule => !isAbove(tier, rule.maxTier))
      .map(rule => rule.maxSeconds);
    return limits.length > 0 ? { tier, maxSeconds: Math.max(...limits) } : [];
  });
}

/** Undefined if app-config lets the user ask for this. */
export function whyNotOffered(
  rules: ElevationRule[],
  user: User,
  place: Place,
  { cluster, tier, seconds }: GrantRequest,
): Denial | undefined {
  const { mode } = place.authorization;
  const excluded = exclusionOf(user, place);
  if (excluded) {
    return excluded;
  }
  if (mode !== 'tier') {
    return notAllowed(
      'Not in tier mode',
      `${cluster} is in ${mode} mode, which has no tiers to request.`,
    );
  }
  const own = ownAccessOf(user, place.authorization)?.tier;
  if (!isAbove(tier, own)) {
    return notAllowed(
      'Not above their own tier',
      `Your own tier on ${cluster} is ${own}, so there is no need to request ${tier}.`,
    );
  }
  const offered = tiersOffered(rules, user, place);
  const offer = offered.find(candidate => candidate.tier === tier);
  if (offered.length === 0) {
    const ruleGroups = rules.flatMap(rule => rule.groups);
    return notAllowed(
      'No rule allows the request',
      `No rule lets you request a higher tier on ${cluster}. Ask your platform team to add one to periscope.elevation in app-config.${leftOutNote(user, ruleGroups)}`,
    );
  }
  if (!offer) {
    const limit = offered[offered.length - 1].tier;
    return notAllowed(
      `Above the limit of ${limit}`,
      `You may request up to ${limit} on ${cluster}, and ${tier} is above that.`,
    );
  }
  const longest = durationInWords(offer.maxSeconds);
  return seconds > offer.maxSeconds
    ? notAllowed(
        `Longer than the limit of ${longest}`,
        `You may request ${tier} on ${cluster} for up to ${longest}. Ask for less time.`,
      )
    : undefined;
}
