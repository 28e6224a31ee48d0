import {
  AuthService,
  BackstageCredentials,
  BackstageUserPrincipal,
  LoggerService,
  PermissionsService,
  UserInfoService,
} from '@backstage/backend-plugin-api';
import {
  Entity,
  RELATION_CHILD_OF,
  RELATION_MEMBER_OF,
  UserEntity,
} from '@backstage/catalog-model';
import { NotAllowedError, ServiceUnavailableError } from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import { AuthorizeResult } from '@backstage/plugin-permission-common';
import {
  periscopePermissions,
  Power,
  POWERS,
} from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../lib/AsyncCache';
import { withDeadline } from '../lib/withDeadline';

const CATALOG_DEADLINE_MS = 10_000;
const MAX_GROUPS = 2000;

/** Keeps out the empty name, which a cluster takes for "do not impersonate", and every `system:` name. */
const USER_REF = /^user:[!-.0-~]{1,253}\/[!-~]{1,253}$/;

export interface Person {
  /** The user's entity ref, in lower case. */
  ref: string;
  email?: string;
  /** Entity refs in lower case, parents included. */
  groups: string[];
  /** For each group that they are in only as a parent, the child that is the shortest way to it. */
  reachedFrom: ReadonlyMap<string, string>;
  /** What the portal's permission policy allows them. */
  powers: Power[];
}

/** Finds out who a signed-in user is now, which may differ from what their token said at sign-in. */
export class People {
  readonly #cache = new AsyncCache<Person>({
    maxEntries: 10_000,
    ttlMs: 10_000,
    isProvisional: person => person.groups.length === 0,
  });

  constructor(
    private readonly services: {
      auth: AuthService;
      catalog: CatalogService;
      logger: LoggerService;
      permissions: PermissionsService;
      userInfo: UserInfoService;
    },
  ) {}

  async find(
    credentials: BackstageCredentials<BackstageUserPrincipal>,
  ): Promise<Person> {
    const ref = credentials.principal.userEntityRef.toLocaleLowerCase('en-US');
    if (!USER_REF.test(ref)) {
      throw new NotAllowedError(
        `You are signed in as ${JSON.stringify(ref)}, which Periscope cannot use as a Kubernetes user name. ` +
          'The sign-in resolver must give a ref like user:default/name, in ASCII without spaces.',
      );
    }
    const orDeny = <T>(
      what: string,
      from: string,
      loading: Promise<T>,
    ): Promise<T> =>
      withDeadline(loading, CATALOG_DEADLINE_MS).catch(error => {
        this.services.logger.error(`Cannot read the ${what} of ${ref}`, error);
        throw new ServiceUnavailableError(
          `Your ${what} could not be read from ${from}, so Periscope cannot tell what you may do. ` +
            'Try again; the backend log has the cause.',
        );
      });
    // A policy may answer differently for a service that acts for the person.
    const key = `${ref} ${credentials.principal.actor?.subject ?? ''}`;
    return this.#cache.get(key, async () => {
      const [member, powers] = await Promise.all([
        orDeny('groups', 'the catalog', this.#load(ref, credentials)),
        orDeny(
          'permissions',
          "the portal's permission policy",
          this.#powers(credentials),
        ),
      ]);
      return { ...member, powers };
    });
  }

  async #powers(credentials: BackstageCredentials): Promise<Power[]> {
    const decisions = await this.services.permissions.authorize(
      POWERS.map(power => ({ permission: periscopePermissions[power] })),
      { credentials },
    );
    return POWERS.filter(
      (_, i) => decisions[i]?.result === AuthorizeResult.ALLOW,
    );
  }

  async #load(
    ref: string,
    credentials: BackstageCredentials,
  ): Promise<Omit<Person, 'powers'>> {
    const [signInGroups, { groups, reachedFrom, email }] = await Promise.all([
      this.#onlyInSignIn(credentials),
      this.#inCatalog(ref),
    ]);
    return {
      ref,
      email,
      groups: [...new Set([...signInGroups, ...groups])].sort(),
      reachedFrom,
    };
  }

  /** The catalog has the last word on every group that it knows, so leaving one needs no new sign-in. */
  async #onlyInSignIn(credentials: BackstageCredentials): Promise<string[]> {
    const { ownershipEntityRefs } =
      await this.services.userInfo.getUserInfo(credentials);
    const groups = onlyGroups(ownershipEntityRefs);
    const entities = groups.length > 0 ? await this.#entities(groups) : [];
    return groups.filter((_, i) => !entities[i]);
  }

  async #inCatalog(
    ref: string,
  ): Promise<Pick<Person, 'reachedFrom' | 'email'> & { groups: Set<string> }> {
    const [user] = await this.#entities([ref]);
    const groups = new Set<string>();
    const reachedFrom = new Map<string, string>();
    let found = relatedGroups([user], RELATION_MEMBER_OF);
    while (found.length > 0) {
      found.forEach(group => groups.add(group));
      if (groups.size > MAX_GROUPS) {
        throw new Error(`${ref} is in more than ${MAX_GROUPS} groups`);
      }
      const children = found;
      found = [];
      for (const [i, child] of (await this.#entities(children)).entries()) {
        for (const parent of relatedGroups([child], RELATION_CHILD_OF)) {
          if (!groups.has(parent) && !reachedFrom.has(parent)) {
            reachedFrom.set(parent, children[i]);
            found.push(parent);
          }
        }
      }
    }

    const email = (user as UserEntity | undefined)?.spec?.profile?.email;
    return { groups, reachedFrom, email };
  }

  /** As the plugin: what a person may see in the catalog must not change their tier. */
  async #entities(entityRefs: string[]): Promise<Array<Entity | undefined>> {
    const { auth, catalog } = this.services;
    const { items } = await catalog.getEntitiesByRefs(
      { entityRefs, fields: ['kind', 'relations', 'spec.profile.email'] },
      { credentials: await auth.getOwnServiceCredentials() },
    );
    return items;
  }
}

function relatedGroups(
  entities: Array<Entity | undefined>,
  type: string,
): string[] {
  return onlyGroups(
    entities
      .flatMap(entity => entity?.relations ?? [])
      .filter(relation => relation.type === type)
      .map(relation => relation.targetRef),
  );
}

function onlyGroups(refs: string[]): string[] {
  const lowerCase = new Set(refs.map(ref => ref.toLocaleLowerCase('en-US')));
  return [...lowerCase].filter(ref => ref.startsWith('group:'));
}
