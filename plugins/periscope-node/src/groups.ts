import {
  BackstageCredentials,
  BackstageUserPrincipal,
  createExtensionPoint,
} from '@backstage/backend-plugin-api';

/**
 * The user whose groups a {@link GroupResolver} is asked for.
 *
 * @public
 */
export interface GroupRequest {
  /** The user's entity ref in lower case, such as `user:default/ann`. The catalog may have no such entity. */
  userEntityRef: string;
  /** The credentials of the request that needs the user's groups. */
  credentials: BackstageCredentials<BackstageUserPrincipal>;
  /** Aborts when Periscope stops waiting, after 10 seconds at most. */
  signal: AbortSignal;
}

/**
 * The groups that a {@link GroupResolver} found for a user.
 *
 * @public
 */
export interface ResolvedGroups {
  /** Up to 2,000 full entity refs, such as `group:default/sre`. Letter case is ignored, and a group needs no entity. */
  groups: string[];
}

/**
 * A source of group membership, in addition to the one that `periscope.authorization.groupsFrom` selects. A resolver is
 * trusted as much as app-config, because the groups that it returns give tiers.
 *
 * @public
 */
export interface GroupResolver {
  /**
   * Names the resolver in errors and in the Access view: up to 63 lower-case letters, digits and hyphens. `catalog` and
   * `sign-in` are Periscope's own.
   */
  readonly id: string;
  /**
   * Gives the groups that the user is in now. The answer is cached for up to 10 seconds.
   *
   * Reject if the directory cannot be read: the user's call then gets 503. An empty list means that the user has left
   * every group, which also ends a grant that depends on one.
   */
  resolveGroups(request: GroupRequest): Promise<ResolvedGroups>;
}

/**
 * Lets a backend module add sources of group membership.
 *
 * @public
 */
export interface PeriscopeGroupsExtensionPoint {
  /** Registers a resolver. Throws if the resolver's ID is invalid or already in use. */
  addGroupResolver(resolver: GroupResolver): void;
}

/**
 * The extension point for {@link GroupResolver | group resolvers}.
 *
 * @public
 */
export const periscopeGroupsExtensionPoint =
  createExtensionPoint<PeriscopeGroupsExtensionPoint>({
    id: 'periscope.groups',
  });
