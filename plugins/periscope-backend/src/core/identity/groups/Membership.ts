import { GroupsFrom } from '../../config/Settings';

/** The most groups that one resolver may give a user, and the most that parent groups may bring them to. */
export const MAX_GROUPS = 2000;

/** The groups that a user is in, and how Periscope knows. Every group is an entity ref in lower case. */
export interface Membership {
  /** From the user's entity, if the catalog has one. */
  email?: string;
  /** Sorted, with any parent groups. */
  groups: string[];
  /** For each group that the user is in only as a parent, the child that is the shortest way to it. */
  reachedFrom: ReadonlyMap<string, string>;
  /** For each group that a resolver other than the catalog's named, that resolver's id. */
  namedBy: ReadonlyMap<string, string>;
  /** The groups that do not count, and would with `groupsFrom: both`. They give nothing, and only explain a denial. */
  leftOut: string[];
  /** Whether the catalog lists the user in a group, and has an entity for each group. Otherwise it may be in mid-refresh. */
  isSettled: boolean;
  groupsFrom: GroupsFrom;
  /** Whether backend modules add groups. */
  hasModules: boolean;
}

export type LeftOutGroups = Pick<Membership, 'groupsFrom' | 'leftOut'>;

export function onlyGroups(refs: string[]): string[] {
  const lowerCase = new Set(refs.map(ref => ref.toLocaleLowerCase('en-US')));
  return [...lowerCase].filter(ref => ref.startsWith('group:'));
}
