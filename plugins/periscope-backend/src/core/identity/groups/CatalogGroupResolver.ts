import { AuthService } from '@backstage/backend-plugin-api';
import {
  Entity,
  RELATION_CHILD_OF,
  RELATION_MEMBER_OF,
  UserEntity,
} from '@backstage/catalog-model';
import { CatalogService } from '@backstage/plugin-catalog-node';
import type {
  GroupRequest,
  GroupResolver,
  ResolvedGroups,
} from '@periscope/plugin-periscope-node';
import { MAX_GROUPS, onlyGroups } from './Membership';

/** Membership as User and Group entities state it. */
export class CatalogGroupResolver implements GroupResolver {
  readonly id = 'catalog';

  constructor(
    private readonly services: { auth: AuthService; catalog: CatalogService },
  ) {}

  async resolveGroups({
    userEntityRef,
  }: GroupRequest): Promise<ResolvedGroups & { email?: string }> {
    const [user] = await this.#entities([userEntityRef]);
    return {
      groups: relatedGroups(user, RELATION_MEMBER_OF),
      email: (user as UserEntity | undefined)?.spec?.profile?.email,
    };
  }

  /** Gives every further group that these are part of, each with the child that is the shortest way to it. */
  async parentsOf(
    groups: string[],
    onMissing?: () => void,
  ): Promise<Map<string, string>> {
    const known = new Set(groups);
    const reachedFrom = new Map<string, string>();
    let found = [...known];
    while (found.length > 0) {
      if (known.size > MAX_GROUPS) {
        throw new Error(`The user is in more than ${MAX_GROUPS} groups`);
      }
      const children = found;
      found = [];
      for (const [i, child] of (await this.#entities(children)).entries()) {
        if (!child) {
          onMissing?.();
        }
        for (const parent of relatedGroups(child, RELATION_CHILD_OF)) {
          if (!known.has(parent)) {
            known.add(parent);
            reachedFrom.set(parent, children[i]);
            found.push(parent);
          }
        }
      }
    }
    return reachedFrom;
  }

  async withoutEntity(groups: string[]): Promise<string[]> {
    const entities = groups.length > 0 ? await this.#entities(groups) : [];
    return groups.filter((_, i) => !entities[i]);
  }

  /** Reads with the plugin's credentials: what a user may see in the catalog must not change their tier. */
  async #entities(entityRefs: string[]): Promise<Array<Entity | undefined>> {
    const { auth, catalog } = this.services;
    const { items } = await catalog.getEntitiesByRefs(
      { entityRefs, fields: ['kind', 'relations', 'spec.profile.email'] },
      { credentials: await auth.getOwnServiceCredentials() },
    );
    return items;
  }
}

function relatedGroups(entity: Entity | undefined, type: string): string[] {
  return onlyGroups(
    (entity?.relations ?? [])
      .filter(relation => relation.type === type)
      .map(relation => relation.targetRef),
  );
}
