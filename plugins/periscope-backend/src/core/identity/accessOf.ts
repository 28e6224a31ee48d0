import {
  ActiveGrant,
  AuthorizationMode,
  isAbove,
  RESERVED_GROUP,
  Tier,
  tierGroup,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { Authorization } from '../config/Authorization';
import { LeftOutGroups } from './groups/Membership';
import { User } from './UserResolver';

/** Group names as the catalog allows them. A sign-in resolver may add any text, which must not reach a header. */
const PLAIN_GROUP = /^group:([\w.-]+)\/([\w.@+-]+)$/;

/** Who a user is to one cluster. */
export interface Access {
  mode: AuthorizationMode;
  /** Only in `tier` mode. */
  tier: Tier | null;
  /** The Kubernetes groups to impersonate. */
  groups: string[];
  /** Present while `tier` comes from a grant. */
  grant?: ActiveGrant;
  /** Present with `grant`: why the user asked for it. */
  grantReason?(): string;
  /**
   * Present if `groupsFrom` leaves out groups that have a higher tier, for the cluster's denials to name. As a method, it
   * stays out of a session's key, so a change to groups that do not count ends no stream.
   */
  leftOutGroups?(): LeftOutGroups;
}

/** The fields of a cluster that decide access. */
export interface Place {
  name: string;
  authorization: Authorization;
}

export interface HeldGrant extends ActiveGrant {
  cluster: string;
  reason: string;
  /** Checked at each use, since a request can outlast the grant that it began with. */
  isInForce(): boolean;
}

/** A user, with the grants that they had when they were identified. */
export interface UserWithGrants extends User {
  /** The highest tier first, and of equal ones the longest. */
  activeGrants?: HeldGrant[];
}

/** A user's access, including any grant. Undefined for a user whom Periscope does not let call the cluster. */
export function accessOf(
  user: UserWithGrants,
  { name, authorization }: Place,
): Access | undefined {
  const own = ownAccessOf(user, authorization);
  const held = user.activeGrants?.find(
    grant => grant.cluster === name && grant.isInForce(),
  );
  if (
    !held ||
    !mayHoldGrant(user, authorization) ||
    !isAbove(held.tier, own?.tier)
  ) {
    return own;
  }
  const { id, tier, expiresAt } = held;
  return {
    ...tierAccess(user, authorization, tier),
    grant: { id, tier, expiresAt },
    grantReason: () => held.reason,
  };
}

export function mayHoldGrant(
  user: User,
  authorization: Authorization,
): boolean {
  return authorization.mode === 'tier' && isAdmitted(user, authorization);
}

/** The user with only the grant `id`, or with no grants if `id` is undefined. */
export function withOnlyGrant(
  user: UserWithGrants,
  id: string | undefined,
): UserWithGrants {
  return {
    ...user,
    activeGrants: user.activeGrants?.filter(grant => grant.id === id),
  };
}

/** A user's access without any grant. The `admin` tier's permissions within Periscope must be decided by this. */
export function ownAccessOf(
  user: User,
  authorization: Authorization,
): Access | undefined {
  const { mode } = authorization;
  if (!isAdmitted(user, authorization)) {
    return undefined;
  }
  if (mode !== 'tier') {
    return {
      mode,
      tier: null,
      groups: mode === 'raw' ? prefixedGroups(user, authorization) : [],
    };
  }
  const tiers = new Set(
    user.groups.map(group => authorization.groupTiers.get(group)),
  );
  const tier =
    TIERS.findLast(candidate => tiers.has(candidate)) ??
    authorization.defaultTier;
  return tier ? tierAccess(user, authorization, tier) : undefined;
}

function tierAccess(
  user: User,
  authorization: Authorization,
  tier: Tier,
): Access {
  const own = authorization.includeGroups
    ? prefixedGroups(user, authorization)
    : [];
  const leftOut = user.leftOut.filter(group => {
    const given = authorization.groupTiers.get(group);
    return given && isAbove(given, tier);
  });
  return {
    mode: 'tier',
    tier,
    groups: [tierGroup(tier), ...own],
    ...(leftOut.length > 0 && {
      leftOutGroups: () => ({ groupsFrom: user.groupsFrom, leftOut }),
    }),
  };
}

export function isInAny(user: User, groups: string[]): boolean {
  return groups.some(group => user.groups.includes(group));
}

/** Whether `allowedGroups` lets the user in, and no lock keeps them out. */
export function isAdmitted(
  user: User,
  { allowedGroups }: Authorization,
): boolean {
  return (
    !user.lock?.() &&
    (allowedGroups.length === 0 || isInAny(user, allowedGroups))
  );
}

function prefixedGroups(
  user: User,
  { groupPrefix, forwardedGroups }: Authorization,
): string[] {
  return user.groups
    .filter(
      ref => forwardedGroups.length === 0 || forwardedGroups.includes(ref),
    )
    .filter(ref => PLAIN_GROUP.test(ref))
    .map(ref => groupPrefix + shortName(ref))
    .filter(group => !RESERVED_GROUP.test(group));
}

export function shortName(groupRef: string): string {
  return groupRef.replace(/^group:(default\/)?/, '');
}
