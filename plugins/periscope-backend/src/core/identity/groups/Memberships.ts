import {
  AuthService,
  LoggerService,
  UserInfoService,
} from '@backstage/backend-plugin-api';
import { CatalogService } from '@backstage/plugin-catalog-node';
import type { GroupResolver } from '@periscope/plugin-periscope-node';
import { GroupsFrom } from '../../config/Settings';
import { withDeadline } from '../../util/withDeadline';
import { Lookup } from '../Lookup';
import { CatalogGroupResolver } from './CatalogGroupResolver';
import { MAX_GROUPS, Membership } from './Membership';
import { SIGN_IN, SignInGroupResolver } from './SignInGroupResolver';
import { validGroups } from './validGroups';

/** How long a call waits for the catalog when its answer decides nothing. */
const HINT_DEADLINE_MS = 1000;

export interface MembershipServices {
  auth: AuthService;
  catalog: CatalogService;
  logger: LoggerService;
  userInfo: UserInfoService;
  groupsFrom?: GroupsFrom;
  groupResolvers?: GroupResolver[];
}

/** Each group, with the id of the resolver that named it. */
type Named = Array<[group: string, resolver: string]>;

type Found = Omit<Membership, 'groupsFrom' | 'hasModules'>;

/** Combines the answers of the catalog, the sign-in and backend modules, as `groupsFrom` says. */
export class Memberships {
  readonly groupsFrom: GroupsFrom;
  readonly #catalog: CatalogGroupResolver;
  readonly #signIn: GroupResolver;
  readonly #modules: GroupResolver[];
  readonly #logger: LoggerService;

  constructor(services: MembershipServices) {
    this.groupsFrom = services.groupsFrom ?? 'catalog';
    this.#catalog = new CatalogGroupResolver(services);
    this.#signIn = new SignInGroupResolver(services.userInfo);
    this.#modules = services.groupResolvers ?? [];
    this.#logger = services.logger;
    for (const { id } of [this.#catalog, this.#signIn]) {
      if (this.#modules.some(resolver => resolver.id === id)) {
        throw new Error(
          `Periscope already has the group resolver "${id}", which is its own. Give the module's resolver another id.`,
        );
      }
    }
  }

  /** The groups that the sign-in names, whether or not they count. */
  claimsOf(lookup: Lookup): Promise<string[]> {
    return lookup.read('groups', 'your sign-in', async () => {
      const { groups } = await this.#signIn.resolveGroups(lookup);
      // With `catalog`, only a few of the claimed groups may count, so the limit does not apply yet.
      if (this.groupsFrom !== 'catalog' && groups.length > MAX_GROUPS) {
        throw new Error(`The sign-in names more than ${MAX_GROUPS} groups`);
      }
      return groups;
    });
  }

  async of(lookup: Lookup, claims: Promise<string[]>): Promise<Membership> {
    const found = await (this.groupsFrom === 'signIn'
      ? this.#withoutCatalog(lookup, claims)
      : this.#withCatalog(lookup, claims));
    const { groupsFrom } = this;
    return { ...found, groupsFrom, hasModules: this.#modules.length > 0 };
  }

  async #withCatalog(
    lookup: Lookup,
    claims: Promise<string[]>,
  ): Promise<Found> {
    const catalog = this.#catalog;
    const read = <T>(load: () => Promise<T>): Promise<T> =>
      lookup.read('groups', 'the catalog', load);
    const isBoth = this.groupsFrom === 'both';
    const [listed, added, claimed, counted] = await Promise.all([
      read(() => catalog.resolveGroups(lookup)),
      this.#fromModules(lookup),
      claims,
      // With `catalog`, the catalog decides on every group that it knows, so leaving one needs no new sign-in.
      claims.then(all =>
        isBoth ? all : read(() => catalog.withoutEntity(all)),
      ),
    ]);
    const withParents = [
      ...listed.groups,
      ...added.map(([group]) => group),
      ...(isBoth ? counted : []),
    ];
    let isSettled = listed.groups.length > 0;
    const reachedFrom = await read(() =>
      catalog.parentsOf(withParents, () => (isSettled = false)),
    );
    const groups = new Set([...withParents, ...counted, ...reachedFrom.keys()]);
    const namedBy = new Map([...fromSignIn(counted), ...added]);
    listed.groups.forEach(group => namedBy.delete(group));
    return {
      email: listed.email,
      isSettled,
      groups: [...groups].sort(),
      reachedFrom,
      namedBy,
      leftOut: claimed.filter(group => !groups.has(group)).sort(),
    };
  }

  /** No entity can add a group here, not even as a parent, and an outage of the catalog takes none away. */
  async #withoutCatalog(
    lookup: Lookup,
    claims: Promise<string[]>,
  ): Promise<Found> {
    const [claimed, added] = await Promise.all([
      claims,
      this.#fromModules(lookup),
    ]);
    const namedBy = new Map([...fromSignIn(claimed), ...added]);
    const groups = [...namedBy.keys()].sort();
    const hints = await withDeadline(
      this.#hintsFromCatalog(lookup, groups),
      HINT_DEADLINE_MS,
    ).catch(error => {
      this.#logger.debug(
        `The catalog did not say which groups of ${lookup.userEntityRef} are left out: ${error}`,
      );
      return { leftOut: [] };
    });
    return {
      ...hints,
      groups,
      reachedFrom: new Map(),
      namedBy,
      isSettled: false,
    };
  }

  async #hintsFromCatalog(
    lookup: Lookup,
    counted: string[],
  ): Promise<Pick<Membership, 'email' | 'leftOut'>> {
    const { groups, email } = await this.#catalog.resolveGroups(lookup);
    const parents = await this.#catalog.parentsOf([...counted, ...groups]);
    const leftOut = new Set([...groups, ...parents.keys()]);
    counted.forEach(group => leftOut.delete(group));
    return { email, leftOut: [...leftOut].sort() };
  }

  async #fromModules(lookup: Lookup): Promise<Named> {
    const { userEntityRef, credentials, signal } = lookup;
    const answers = this.#modules.map(resolver =>
      lookup.read('groups', `the group resolver "${resolver.id}"`, async () =>
        validGroups(
          await resolver.resolveGroups({ userEntityRef, credentials, signal }),
        ).map((group): Named[number] => [group, resolver.id]),
      ),
    );
    return (await Promise.all(answers)).flat();
  }
}

function fromSignIn(groups: string[]): Named {
  return groups.map(group => [group, SIGN_IN]);
}
