import {
  BackstageCredentials,
  BackstageUserPrincipal,
  PermissionsService,
} from '@backstage/backend-plugin-api';
import { AuthenticationError, NotAllowedError } from '@backstage/errors';
import { AuthorizeResult } from '@backstage/plugin-permission-common';
import {
  Lock,
  PeriscopePermission,
  periscopePermissions,
  PERMISSION_NAMES,
} from '@periscope/plugin-periscope-common';
import { hash, randomUUID } from 'node:crypto';
import { AsyncCache } from '../util/AsyncCache';
import { Membership } from './groups/Membership';
import { Memberships, MembershipServices } from './groups/Memberships';
import { Lookup } from './Lookup';

const CACHE_LIMITS = {
  maxEntries: 10_000,
  ttlMs: 10_000,
  refreshAheadMs: 2000,
};

/** Excludes the empty Kubernetes user name, which means "do not impersonate", and every `system:` name. */
const USER_REF = /^user:[!-.0-~]{1,253}\/[!-~]{1,253}$/;

type UserCredentials = BackstageCredentials<BackstageUserPrincipal>;

export interface User extends Membership {
  /** The user's entity ref, in lower case. */
  ref: string;
  /** What the portal's permission policy allows them. */
  permissions: PeriscopePermission[];
  /** The lock on them or on one of their groups. It is asked at each use, since a request can outlast its start. */
  lock?(): Lock | undefined;
}

/** Finds out who a signed-in user is now, which may differ from what their token said at sign-in. */
export class UserResolver {
  readonly #cache = new AsyncCache<User>({
    ...CACHE_LIMITS,
    isProvisional: user => user.groups.length === 0,
  });
  readonly #claims = new AsyncCache<{ groups: string[]; digest: string }>(
    CACHE_LIMITS,
  );
  /** Credentials do not show their token, but `Callers` gives one object for the calls that share a token. */
  readonly #tokenIds = new WeakMap<UserCredentials, string>();
  readonly #memberships: Memberships;

  constructor(
    private readonly services: MembershipServices & {
      permissions: PermissionsService;
    },
  ) {
    this.#memberships = new Memberships(services);
  }

  async find(credentials: UserCredentials): Promise<User> {
    const ref = credentials.principal.userEntityRef.toLocaleLowerCase('en-US');
    if (!USER_REF.test(ref)) {
      throw new NotAllowedError(
        `You are signed in as ${JSON.stringify(ref)}, which Periscope cannot use as a Kubernetes user name. ` +
          'The sign-in resolver must give a ref like user:default/name, in ASCII without spaces.',
      );
    }
    // Two tokens of one user may name different groups, and neither may be given the other's.
    const claims =
      this.#memberships.groupsFrom === 'catalog'
        ? undefined
        : await this.#claimsOf(ref, credentials);
    // A policy may answer differently for a service that acts for the user.
    const key = `${ref} ${claims?.digest} ${credentials.principal.actor?.subject ?? ''}`;
    return this.#cache.get(key, async () => {
      const lookup = new Lookup(ref, credentials, this.services.logger);
      const [membership, permissions] = await Promise.all([
        this.#memberships.of(
          lookup,
          claims
            ? Promise.resolve(claims.groups)
            : this.#memberships.claimsOf(lookup),
        ),
        lookup.read('permissions', "the portal's permission policy", () =>
          this.#permissions(credentials),
        ),
      ]);
      return { ...membership, ref, permissions };
    });
  }

  #claimsOf(
    ref: string,
    credentials: UserCredentials,
  ): Promise<{ groups: string[]; digest: string }> {
    // An open stream is checked again with the token that opened it, whose claims would otherwise count for ever.
    if ((credentials.expiresAt?.getTime() ?? Infinity) <= Date.now()) {
      throw new AuthenticationError(
        'Your token has expired, and your groups come from it. Sign in again.',
      );
    }
    const tokenId = this.#tokenIds.get(credentials) ?? randomUUID();
    this.#tokenIds.set(credentials, tokenId);
    return this.#claims.get(tokenId, async () => {
      const groups = await this.#memberships.claimsOf(
        new Lookup(ref, credentials, this.services.logger),
      );
      return { groups, digest: hash('sha256', JSON.stringify(groups)) };
    });
  }

  async #permissions(
    credentials: BackstageCredentials,
  ): Promise<PeriscopePermission[]> {
    const decisions = await this.services.permissions.authorize(
      PERMISSION_NAMES.map(permission => ({
        permission: periscopePermissions[permission],
      })),
      { credentials },
    );
    return PERMISSION_NAMES.filter(
      (_, i) => decisions[i]?.result === AuthorizeResult.ALLOW,
    );
  }
}
