import { AccessDecision } from '@periscope/plugin-periscope-common';
import {
  ChangePlan,
  ResourceAttributes,
  resourcePath,
  ServedResource,
  UnreachableError,
} from '../../core/gateway';
import { HttpError, statusOf } from '../../core/util/HttpError';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';

/** Finds out where each document goes and whether the user may put it there. It writes nothing. */
export class AccessCheck {
  // Both last for one run, and hold at most a few entries for each of its documents.
  readonly #kinds = new Map<string, Promise<ServedResource | undefined>>();
  readonly #reviews = new Map<string, Promise<AccessDecision>>();

  constructor(private readonly context: ApplyContext) {}

  /** Settles an item that cannot go on, and gives the reason for its record. */
  async check(item: ApplyItem): Promise<string | undefined> {
    const target = await this.#resolve(item);
    if (!target) {
      return item.report.message;
    }
    const permission = await this.#may(
      item.isDeletion ? 'delete' : 'patch',
      target,
    );
    if (!permission.allowed) {
      item.settle('denied', permission.reason);
      return permission.reason;
    }
    if (!item.isDeletion) {
      const creation = await this.#may('create', target);
      item.createDenial = creation.allowed ? undefined : creation.reason;
    }
    if (item.createDenial && (await this.#isNew(item, target))) {
      item.report.operation = 'create';
      item.settle('denied', item.createDenial);
      return item.createDenial;
    }
    return undefined;
  }

  async #resolve(item: ApplyItem): Promise<ChangePlan['target'] | undefined> {
    const { gateway, caller, cluster, namespace, items } = this.context;
    const { apiGroup, apiVersion, kind } = item;
    const name = `${kind} in ${item.report.apiVersion}`;
    let served: ServedResource | undefined;
    try {
      served = await once(this.#kinds, name, () =>
        gateway.findResource(caller, cluster, { apiGroup, apiVersion, kind }),
      );
    } catch (error) {
      // One broken API group fails its own documents. An unreachable cluster, or a denied user, fails the run.
      if (
        !(error instanceof HttpError) ||
        error instanceof UnreachableError ||
        error.statusCode < 500
      ) {
        throw error;
      }
      item.settle('failed', `${name} cannot be looked up. ${error.message}`);
      return undefined;
    }

    if (!served && !item.isDeletion) {
      served = items
        .filter(other => other.isCrd)
        .map(crd => servedBy(crd, item))
        .find(Boolean);
      item.awaitsCrd = Boolean(served);
    }
    if (!served) {
      item.settle(
        'invalid',
        `${cluster} does not serve ${name}. Check the spelling, or install its CRD.`,
      );
      return undefined;
    }
    item.place(served, namespace);
    return item.target;
  }

  /** A permission on the whole collection covers every name, so most files need only a review or two for each kind. */
  async #may(
    verb: string,
    target: ChangePlan['target'],
  ): Promise<AccessDecision> {
    const { apiGroup, resource, name } = target;
    // The API server treats a Namespace as being in itself.
    const isNamespace = apiGroup === '' && resource === 'namespaces';
    const attributes = {
      verb,
      apiGroup,
      resource,
      namespace: target.namespace,
    };
    const toAll = await this.#review(attributes);
    if (toAll.allowed) {
      return toAll;
    }
    const toOne = await this.#review({
      ...attributes,
      name,
      ...(isNamespace && { namespace: name }),
    });
    return toOne.allowed ? toOne : toAll;
  }

  #review(attributes: ResourceAttributes): Promise<AccessDecision> {
    const { gateway, caller, cluster } = this.context;
    return once(this.#reviews, JSON.stringify(attributes), () =>
      gateway.may(caller, cluster, attributes, { fresh: true }),
    );
  }

  /** If this cannot tell whether the object is new, the dry run does: the server checks `create` itself. */
  async #isNew(
    item: ApplyItem,
    target: ChangePlan['target'],
  ): Promise<boolean> {
    if (item.isSecret) {
      // Reading a Secret would count as a reveal.
      return false;
    }
    if (item.awaitsCrd) {
      return true;
    }
    const { gateway, caller, cluster } = this.context;
    return gateway
      .bytes(caller, cluster, { method: 'GET', path: resourcePath(target) })
      .then(
        () => false,
        error => {
          if (error instanceof UnreachableError) {
            throw error;
          }
          return statusOf(error) === 404;
        },
      );
  }
}

function once<T>(results: Map<string, T>, key: string, load: () => T): T {
  const result = results.get(key) ?? load();
  results.set(key, result);
  return result;
}

/** Where a CRD will serve an item's kind, if it defines that kind. */
function servedBy(
  { document: { defines } }: ApplyItem,
  { apiGroup, apiVersion, kind }: ApplyItem,
): ServedResource | undefined {
  const { resource = '', namespaced } = defines;
  return defines.apiGroup === apiGroup &&
    defines.kind === kind &&
    /^[a-z][-a-z0-9]{0,62}$/.test(resource) &&
    defines.versions.includes(apiVersion)
    ? { apiGroup, apiVersion, resource, namespaced }
    : undefined;
}
