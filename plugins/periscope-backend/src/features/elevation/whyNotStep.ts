import { ConflictError } from '@backstage/errors';
import { GrantState, GrantStep } from '@periscope/plugin-periscope-common';
import { ElevationRule } from '../../core/config/elevationSettings';
import { approversOf } from '../../core/grantStore/rules';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { isInAny, Place } from '../../core/identity/accessOf';
import { Denial, leftOutNote } from '../../core/identity/denials';
import { User } from '../../core/identity/UserResolver';
import { exclusionOf, notAllowed } from './offers';

export const STEPS: Record<
  GrantStep,
  { by: 'approver' | 'requester'; from: GrantState; to: GrantState }
> = {
  approve: { by: 'approver', from: 'pending', to: 'active' },
  refuse: { by: 'approver', from: 'pending', to: 'refused' },
  withdraw: { by: 'requester', from: 'pending', to: 'withdrawn' },
  return: { by: 'requester', from: 'active', to: 'returned' },
  revoke: { by: 'approver', from: 'active', to: 'revoked' },
};

const STATE_IN_WORDS: Record<GrantState, string> = {
  pending: 'has not been approved',
  refused: 'has already been denied',
  withdrawn: 'has been withdrawn',
  lapsed: 'has lapsed, since nobody decided in time',
  active: 'has already been approved',
  returned: 'has been ended by its requester',
  revoked: 'has been revoked',
  expired: 'has expired',
  voided: 'has ended, since no rule covers it any more',
};

/** A user, a grant, and the cluster that it is for. */
export interface Standing {
  rules: ElevationRule[];
  user: User;
  grant: StoredGrant;
  place: Place;
}

/** Undefined for a user who may decide on the grant, and revoke it. */
function whyNotApprover({
  rules,
  user,
  grant,
  place,
}: Standing): Denial | undefined {
  if (grant.requester === user.ref) {
    return notAllowed(
      'Their own request',
      'You cannot decide on your own request. Another approver must decide, or you can withdraw the request or end the access.',
    );
  }
  const approvers = approversOf(rules, grant);
  if (!isInAny(user, approvers)) {
    return notAllowed(
      'Not an approver',
      `You are in none of the groups that periscope.elevation names as approvers of this request.${leftOutNote(user, approvers)}`,
    );
  }
  return exclusionOf(user, place);
}

/** A grant is visible to its requester and its approvers. */
export function isVisible(standing: Standing): boolean {
  return (
    standing.grant.requester === standing.user.ref || !whyNotApprover(standing)
  );
}

/** Undefined if the user may take this step now. */
export function whyNotStep(
  standing: Standing,
  step: GrantStep,
): Denial | undefined {
  const { user, grant } = standing;
  const { by, from } = STEPS[step];
  if (by === 'requester' && grant.requester !== user.ref) {
    return notAllowed(
      'Not their own request',
      `Only the user who asked may ${step} it. An approver can deny or revoke it.`,
    );
  }
  const notApprover = by === 'approver' ? whyNotApprover(standing) : undefined;
  if (notApprover || grant.state === from) {
    return notApprover;
  }
  const words = STATE_IN_WORDS[grant.state];
  return {
    reason: `It ${words}`,
    error: new ConflictError(`You cannot ${step} this request: it ${words}.`),
  };
}
