import {
  AccessDecision,
  isAbove,
  MissingAccess,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Access } from '../identity/accessOf';
import { leftOutNote, listOf } from '../identity/denials';

/** Tells a user which access the cluster's RBAC denies them, as which identity, and what to do about it. */
export function explainDenial(
  cluster: string,
  access: Access,
  denied: string,
  user: string,
): Extract<AccessDecision, { allowed: false }> {
  const { subject, advice } = wordingFor(cluster, access, user);
  return {
    allowed: false,
    reason: `${subject} ${denied}. ${advice}`,
    missing: { subject, access: denied, advice },
  };
}

/** Names the tier that would help, but only if RBAC is the cause and the user's own tier is lower. */
export function withRequiredTier(
  decision: AccessDecision,
  { mode, tier }: Access,
  requiredTier: Tier | undefined,
): AccessDecision {
  return !decision.allowed &&
    decision.missing &&
    mode === 'tier' &&
    requiredTier &&
    isAbove(requiredTier, tier)
    ? { ...decision, requiredTier }
    : decision;
}

function wordingFor(
  cluster: string,
  { mode, tier, groups, leftOutGroups }: Access,
  user: string,
): Omit<MissingAccess, 'access'> {
  switch (mode) {
    case 'tier':
      return {
        subject: `Your tier on ${cluster} is ${tier}, which may not`,
        advice:
          `The cluster sees you as ${user}, in ${listOf(groups)}. ` +
          `If you need this, ask your platform team for a tier that may.${leftOutNote(leftOutGroups?.())}`,
      };
    case 'raw':
      return {
        subject: `On ${cluster}, neither you (${user}) nor your groups (${listOf(groups) || 'none'}) may`,
        advice:
          'If you need this, ask your platform team to bind one of them to a role that may.',
      };
    default:
      return {
        subject: `Every user shares Periscope's own identity on ${cluster}, and it may not`,
        advice: 'If you need this, ask your platform team.',
      };
  }
}
