import { NotAllowedError } from '@backstage/errors';
import { Tier, TIERS } from '@periscope/plugin-periscope-common';
import { Authorization } from '../settings/Settings';
import { Person } from './People';

const MAX_GROUPS_NAMED = 10;

/** The highest tier among the person's groups; else the default tier. */
export function tierOf(
  person: Person,
  { groupTiers, defaultTier }: Authorization,
): Tier | null {
  const tiers = new Set(person.groups.map(group => groupTiers.get(group)));
  return TIERS.findLast(tier => tiers.has(tier)) ?? defaultTier;
}

/** Tells a person why they have no tier, on one cluster or on any. */
export function noTierError(person: Person, cluster?: string): NotAllowedError {
  const { ref, groups } = person;
  const names = groups
    .slice(0, MAX_GROUPS_NAMED)
    .map(group => group.replace(/^group:(default\/)?/, ''))
    .concat(groups.length > MAX_GROUPS_NAMED ? ['…'] : []);
  const why =
    groups.length > 0
      ? `none of your groups (${names.join(', ')}) is mapped to one`
      : 'the catalog lists you in no group';
  return new NotAllowedError(
    `You (${ref}) have no tier on ${cluster ?? 'any cluster'}: ${why}. ` +
      'Ask your platform team to add you to a group that has a tier, or to add one of yours to groupTiers in app-config.',
  );
}
