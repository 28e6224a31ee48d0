import {
  JsonMap,
  listAt,
  mapAt,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';
import { randomBytes } from 'node:crypto';
import { Change, DECIDED_FIELDS } from './Change';
import { ApiError, ignoring, KubeApi } from './KubeApi';
import { collectionPath, objectPath } from './rbacObjects';

/** Writes planned changes. Each write requires the version it was planned from, so a modified object is left alone. */
export class ChangeWriter {
  constructor(
    private readonly api: KubeApi,
    private readonly options: { dryRun: boolean },
  ) {}

  async write(change: Change): Promise<void> {
    const { operation, live = {}, wanted = {} } = change;
    if (operation === 'create') {
      await this.#create(change, wanted);
    } else if (operation === 'update') {
      await this.api.call('PUT', objectPath(change) + this.#query, {
        ...without(live, DECIDED_FIELDS),
        ...without(wanted, ['metadata']),
      });
    } else if (operation === 'delete') {
      await this.#delete(change, live);
    } else if (operation === 'recreate') {
      await this.#recreate(change, live, wanted);
    }
  }

  /**
   * Adds a role's new rules to its old ones, before `write`. If the user then prunes their own permissions and cannot
   * continue, the groups that received permissions instead can already be impersonated.
   */
  async widen(change: Change): Promise<void> {
    const { live = {}, wanted } = change;
    const rules = [live, wanted].flatMap(role => listAt(role, 'rules'));
    change.live = mapAt(
      await this.api.call('PUT', objectPath(change) + this.#query, {
        ...live,
        rules,
      }),
    );
  }

  async #recreate(
    change: Change,
    live: JsonMap,
    wanted: JsonMap,
  ): Promise<void> {
    const { labels, annotations } = mapAt(live, 'metadata');
    const named = (name: string): JsonMap => ({
      ...wanted,
      metadata: { name, namespace: change.namespace, labels, annotations },
    });
    if (this.options.dryRun) {
      await this.#delete(change, live);
      // The API server reports a duplicate name only after all its other checks have passed.
      await this.#create(change, named(change.name)).catch(ignoring(409));
      return;
    }
    // A temporary binding keeps the group, which may be the user's own, bound throughout. The next sync prunes a
    // leftover.
    const name = `${change.name}:next-${randomBytes(4).toString('hex')}`;
    const temporary = await this.#create(change, named(name));
    await this.#delete(change, live);
    await this.#create(change, named(change.name));
    await this.#delete({ ...change, name }, temporary);
  }

  async #create(change: Change, object: JsonMap): Promise<JsonMap> {
    const path = collectionPath(change) + this.#query;
    return mapAt(await this.api.call('POST', path, object));
  }

  async #delete(change: Change, live: JsonMap): Promise<void> {
    const { uid, resourceVersion } = mapAt(live, 'metadata');
    // With a body, the server ignores a dryRun in the query.
    const answer = await this.api
      .call('DELETE', objectPath(change), {
        apiVersion: 'v1',
        kind: 'DeleteOptions',
        preconditions: { uid, resourceVersion },
        dryRun: this.options.dryRun ? ['All'] : undefined,
      })
      .catch(ignoring(404));
    if (textAt(answer, 'metadata', 'deletionTimestamp')) {
      throw new ApiError(
        409,
        'a finalizer holds it, and it grants as before. Remove its finalizers.',
      );
    }
  }

  get #query(): string {
    return `?fieldManager=periscope-rbac${this.options.dryRun ? '&dryRun=All' : ''}`;
  }
}
