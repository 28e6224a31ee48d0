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

/** Each write is held to the version that was planned with, so that an object which has changed hands is not touched. */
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
   * Gives a role its new rules beside its old ones, ahead of `write`. If the user then prunes their own rights and
   * can go no further, the groups that were given rights instead can already be impersonated.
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
      // The server finds the name taken only after all its other checks.
      await this.#create(change, named(change.name)).catch(ignoring(409));
      return;
    }
    // The group, which may be the user's own, is never without a binding. One that is left over is pruned next time.
    const name = `${change.name}:next-${randomBytes(4).toString('hex')}`;
    const mock = await this.#create(change, named(name));
    await this.#delete(change, live);
    await this.#create(change, named(change.name));
    await this.#delete({ ...change, name }, mock);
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
