import type {
  V1APIGroup,
  V1APIResource,
  V1APIResourceList,
} from '@kubernetes/client-node';
import { AsyncCache } from '../util/AsyncCache';
import { statusOf } from '../util/HttpError';
import { ClusterSession } from './ClusterSession';
import { ResourceTarget } from './request/describeCall';

export interface GroupKind {
  apiGroup: string;
  kind: string;
  /** Without it, the cluster's preferred version. */
  apiVersion?: string;
}

type GroupVersionResource = Pick<
  ResourceTarget,
  'apiGroup' | 'apiVersion' | 'resource'
>;

/** Where a cluster serves a kind. */
export interface ServedResource extends GroupVersionResource {
  namespaced: boolean;
}

type Listed = Pick<V1APIResource, 'name' | 'kind' | 'namespaced'>;

/** Asks clusters what they serve, one group and version at a time, so that a broken group blocks no other. */
export class Discovery {
  readonly #versions = new AsyncCache<string | undefined>({
    maxEntries: 20_000,
    ttlMs: 300_000,
    isProvisional: version => !version,
  });

  readonly #resources = new AsyncCache<Listed[]>({
    maxEntries: 20_000,
    ttlMs: 60_000,
    isProvisional: resources => resources.length === 0,
  });

  /** Undefined if the cluster does not serve the kind. That answer is never taken from the cache: a CRD may be new. */
  async find(
    session: ClusterSession,
    { apiGroup, kind, ...asked }: GroupKind,
  ): Promise<ServedResource | undefined> {
    const apiVersion =
      asked.apiVersion ?? (await this.#preferredVersion(session, apiGroup));
    if (!apiVersion) {
      return undefined;
    }
    const lookUp = async (): Promise<Listed | undefined> =>
      (await this.#list(session, apiGroup, apiVersion)).find(
        entry => entry.kind === kind,
      );
    let found = await lookUp();
    if (!found) {
      this.#resources.forget(session.key(apiGroup, apiVersion));
      found = await lookUp();
    }
    return (
      found && {
        apiGroup,
        apiVersion,
        resource: found.name,
        namespaced: found.namespaced,
      }
    );
  }

  async kindOf(
    session: ClusterSession,
    { apiGroup, apiVersion, resource }: GroupVersionResource,
  ): Promise<string | undefined> {
    const listed = await this.#list(session, apiGroup, apiVersion);
    return listed.find(entry => entry.name === resource)?.kind;
  }

  async #preferredVersion(
    session: ClusterSession,
    apiGroup: string,
  ): Promise<string | undefined> {
    if (!apiGroup) {
      return 'v1';
    }
    return this.#versions.get(session.key(apiGroup), async () => {
      const group = await load<V1APIGroup>(session, ['apis', apiGroup]);
      return group?.preferredVersion?.version;
    });
  }

  #list(
    session: ClusterSession,
    apiGroup: string,
    apiVersion: string,
  ): Promise<Listed[]> {
    return this.#resources.get(session.key(apiGroup, apiVersion), async () => {
      const list = await load<V1APIResourceList>(
        session,
        apiGroup ? ['apis', apiGroup, apiVersion] : ['api', apiVersion],
      );
      return (list?.resources ?? [])
        .filter(({ name }) => !name.includes('/'))
        .map(({ name, kind, namespaced }) => ({ name, kind, namespaced }));
    });
  }
}

async function load<T>(
  session: ClusterSession,
  segments: string[],
): Promise<T | undefined> {
  try {
    return await session.probe<T>(
      `/${segments.map(encodeURIComponent).join('/')}`,
    );
  } catch (error) {
    if (statusOf(error) === 404) {
      return undefined;
    }
    throw error;
  }
}
