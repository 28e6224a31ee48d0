import { NotAllowedError } from '@backstage/errors';
import { Lock, PeriscopePermission } from '@periscope/plugin-periscope-common';
import { Authorization } from '../config/Authorization';
import { isAdmitted, shortName } from './accessOf';
import { LeftOutGroups } from './groups/Membership';
import { User } from './UserResolver';

const MAX_GROUPS_NAMED = 10;

export function listOf(names: string[]): string {
  return names
    .slice(0, MAX_GROUPS_NAMED)
    .concat(names.length > MAX_GROUPS_NAMED ? ['…'] : [])
    .join(', ');
}

/** A denial by Periscope itself, with a short reason for the audit record. */
export interface Denial {
  reason: string;
  error: Error;
}

/** Tells a user why they have no access, to one cluster or to any. */
export function denialOf(
  user: User,
  authorization: Authorization,
  cluster?: string,
): Denial {
  const { ref, groups } = user;
  const lock = user.lock?.();
  if (lock) {
    return { reason: 'Locked', error: lockedError(lock) };
  }
  const why = (fault: string): string =>
    groups.length > 0
      ? `none of your groups (${listOf(groups.map(shortName))}) is ${fault}`
      : whyNoGroup(user);
  if (!isAdmitted(user, authorization)) {
    return {
      reason: 'Not in allowedGroups',
      error: new NotAllowedError(
        `You (${ref}) may not use Periscope${cluster ? ` on ${cluster}` : ''}: ${why('among its allowedGroups')}. ` +
          `Ask your platform team to add you to a group that is.${leftOutNote(user, authorization.allowedGroups)}`,
      ),
    };
  }
  return {
    reason: 'No tier',
    error: new NotAllowedError(
      `You (${ref}) have no tier on ${cluster ?? 'any cluster'}: ${why('mapped to one')}. ` +
        `Ask your platform team to add you to a group that has a tier, or to add one of yours to groupTiers in app-config.${leftOutNote(user, [...authorization.groupTiers.keys()])}`,
    ),
  };
}

export function lockedError({ subject, reason, expiresAt }: Lock): Error {
  const who = subject.startsWith('user:')
    ? 'Your access'
    : `The access of your group ${shortName(subject)}`;
  const until = expiresAt
    ? ` until ${expiresAt.slice(0, 16).replace('T', ' ')} UTC`
    : '';
  return new NotAllowedError(
    `${who} to Periscope is locked${until}. An audit admin can lift the lock. The reason given: ${reason}`,
  );
}

function whyNoGroup({ groupsFrom, leftOut }: User): string {
  if (leftOut.length > 0) {
    return 'none of your groups counts';
  }
  return {
    catalog: 'the catalog lists you in no group',
    signIn: 'your sign-in names no group',
    both: 'neither the catalog nor your sign-in lists you in a group',
  }[groupsFrom];
}

/** Sentences to append to a denial, which name the groups that `groupsFrom` left out. Any of `wanted` come first. */
export function leftOutNote(
  leftOutGroups: LeftOutGroups | undefined,
  wanted: string[] = [],
): string {
  const { groupsFrom, leftOut = [] } = leftOutGroups ?? {};
  if (leftOut.length === 0) {
    return '';
  }
  const isWanted = new Set(wanted);
  const names = listOf(
    leftOut
      .toSorted((a, b) => Number(isWanted.has(b)) - Number(isWanted.has(a)))
      .map(shortName),
  );
  return groupsFrom === 'signIn'
    ? ` Groups that only the catalog gives you were left out (${names}). ` +
        'They would count if periscope.authorization.groupsFrom were both, instead of signIn.'
    : ` Groups from your sign-in were left out (${names}), because the catalog has them and does not list you as a member. ` +
        'They would count if periscope.authorization.groupsFrom were signIn or both, instead of catalog.';
}

/** Undefined if the portal's permission policy allows the user all of these. */
export function missingPermission(
  user: User,
  needed: PeriscopePermission[],
): Denial | undefined {
  const missing = needed.find(
    permission => !user.permissions.includes(permission),
  );
  return (
    missing && {
      reason: `No permission periscope.${missing}`,
      error: new NotAllowedError(
        `This needs the Backstage permission periscope.${missing}, which the portal's permission policy does not give you. ` +
          'If you need it, ask your platform team.',
      ),
    }
  );
}
