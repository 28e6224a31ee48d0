import { Json } from '../../manifests';
import { tierGroup, TIERS } from '../../tiers';
import {
  bindingsAmong,
  DEFAULT_GROUP_PREFIX,
  KindAndName,
  objectTitle,
  RESERVED_GROUP,
} from '../objects';
import { LintInput } from './RbacFinding';
import { LintRule, Violation, violationsOf, someOf } from './Review';

const TIER_PREFIX = 'periscope-tier:';

/** The user that the connection check impersonates. The chart binds it, and it is in no catalog. */
const CONNECTION_CHECK_USER = 'user:periscope/diagnosis';

/**
 * Returns the lower-case refs of the Backstage groups and users that the bindings name, to look up for
 * `portal.catalog`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function catalogRefsInBindings(
  objects: Json[],
  groupPrefix: string,
): { groups: string[]; users: string[] } {
  const refs = [
    ...new Set(
      bindingsAmong(objects)
        .flatMap(({ subjects }) => subjects)
        .flatMap(subject => refOf(subject, groupPrefix)?.toLowerCase() ?? []),
    ),
  ].filter(ref => /^\w+:[\w.-]+\/[\w.@+-]+$/.test(ref));
  return {
    groups: refs.filter(ref => ref.startsWith('group:')),
    users: refs.filter(ref => ref.startsWith('user:')),
  };
}

function refOf(
  { kind, name }: KindAndName,
  groupPrefix: string,
): string | undefined {
  if (
    kind === 'User' &&
    /^user:.+\//.test(name) &&
    name !== CONNECTION_CHECK_USER
  ) {
    return name;
  }
  if (
    kind !== 'Group' ||
    !name.startsWith(groupPrefix) ||
    RESERVED_GROUP.test(name)
  ) {
    return undefined;
  }
  const short = name.slice(groupPrefix.length);
  return `group:${short.includes('/') ? '' : 'default/'}${short}`;
}

export const notInCatalog: LintRule = ({ bindings, input: { portal } }) => {
  if (!portal?.catalog) {
    return [];
  }
  const { groups, users } = portal.catalog;
  const known = new Set([...groups, ...users].map(ref => ref.toLowerCase()));
  return violationsOf(bindings, ({ subjects }) => {
    const gone = subjects.filter(subject => {
      const ref = refOf(subject, portal.groupPrefix);
      return ref && !known.has(ref);
    });
    return (
      gone.length > 0 && {
        severity: 'medium',
        reason: `The catalog has nothing for ${someOf(gone.map(objectTitle))}. Whoever is given that name later gets the role.`,
        fix: 'Remove the subject, or correct its name. Periscope sends names in lower case.',
      }
    );
  });
};

export const wrongPrefix: LintRule = ({ bindings, input: { portal } }) =>
  violationsOf(bindings, ({ subjects }) =>
    subjects
      .filter(({ kind }) => kind === 'Group')
      .map(({ name }) => neverSent(name, portal))
      .find(Boolean),
  );

function neverSent(
  group: string,
  portal: LintInput['portal'],
): Violation | undefined {
  const because = (why: string, fix: string): Violation => ({
    severity: 'medium',
    reason: `Periscope never sends the group ${group}: ${why}.`,
    fix,
  });
  const prefix = portal?.groupPrefix ?? DEFAULT_GROUP_PREFIX;
  if (group.startsWith(TIER_PREFIX)) {
    if (!TIERS.some(tier => tierGroup(tier) === group)) {
      return because(
        'there is no such tier',
        `Use one of ${TIERS.join(', ')}; or ${prefix} for a Backstage group.`,
      );
    }
    return portal && portal.mode !== 'tier'
      ? because(
          `this cluster is in ${portal.mode} mode, which has no tiers`,
          `Remove the subject, or give the periscope-rbac chart mode=${portal.mode}.`,
        )
      : undefined;
  }
  if (!portal || RESERVED_GROUP.test(group)) {
    return undefined;
  }
  if (!group.startsWith(prefix)) {
    return group.startsWith(DEFAULT_GROUP_PREFIX)
      ? because(`groupPrefix is ${prefix}`, 'Use that prefix.')
      : undefined;
  }
  if (portal.mode === 'shared') {
    return because(
      'this cluster is in shared mode, which sends no groups',
      'Remove the subject, or use raw mode.',
    );
  }
  return portal.mode === 'tier' && !portal.includeGroups
    ? because(
        'this cluster is in tier mode without includeGroups',
        `Set includeGroups: true, or bind a ${TIER_PREFIX} group.`,
      )
    : undefined;
}
