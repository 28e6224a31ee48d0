import { NotAllowedError } from '@backstage/errors';
import { Power } from '@periscope/plugin-periscope-common';
import { Authorization } from '../settings/Settings';
import { isAdmitted, shortName } from './accessOf';
import { Person } from './People';

const MAX_GROUPS_NAMED = 10;

export function listOf(names: string[]): string {
  return names
    .slice(0, MAX_GROUPS_NAMED)
    .concat(names.length > MAX_GROUPS_NAMED ? ['…'] : [])
    .join(', ');
}

/** Periscope's own refusal, with the few words that go on record. */
export interface Refusal {
  reason: string;
  error: Error;
}

/** Tells a person why they have no access, to one cluster or to any. */
export function refusalOf(
  person: Person,
  authorization: Authorization,
  cluster?: string,
): Refusal {
  const { ref, groups } = person;
  const why = (fault: string): string =>
    groups.length > 0
      ? `none of your groups (${listOf(groups.map(shortName))}) is ${fault}`
      : 'the catalog lists you in no group';
  if (!isAdmitted(person, authorization)) {
    return {
      reason: 'Not in allowedGroups',
      error: new NotAllowedError(
        `You (${ref}) may not use Periscope${cluster ? ` on ${cluster}` : ''}: ${why('among its allowedGroups')}. ` +
          'Ask your platform team to add you to a group that is.',
      ),
    };
  }
  return {
    reason: 'No tier',
    error: new NotAllowedError(
      `You (${ref}) have no tier on ${cluster ?? 'any cluster'}: ${why('mapped to one')}. ` +
        'Ask your platform team to add you to a group that has a tier, or to add one of yours to groupTiers in app-config.',
    ),
  };
}

/** Undefined if the portal's permission policy allows the person all of these. */
export function missingPower(
  person: Person,
  needed: Power[],
): Refusal | undefined {
  const missing = needed.find(power => !person.powers.includes(power));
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
