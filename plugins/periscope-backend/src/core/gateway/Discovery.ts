import type {
  V1APIGroup,
  V1APIResource,
  V1APIResourceList,
} from '@kubernetes/client-node';
import { describeUndiscovered } from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../util/AsyncCache';
import { HttpError, statusOf } from '../util/HttpError';
import { ImpersonationError } from './clusterError';
import { ClusterSession } from './ClusterSession';
import { ResourceTarget } from './request/describeCall';
import { UnreachableError } from './UnreachableError';

const MAX_VERSIONS_OF_GROUP = 32;

export interface GroupKind {
  apiGroup: string;
  kind: string;
  /** Without it, the version that the cluster prefers among those that have the kind. */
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
  readonly #versions = new AsyncCache<string[]>({
    maxEntries: 20_000,
    ttlMs: 300_000,
    isProvisional: versions => versions.length === 0,
  });

  readonly #resources = new AsyncCache<Listed[]>({
    maxEntries: 20_000,
    ttlMs: 60_000,
    isProvisional: resources => resources.length === 0,
  });

  /**
   * Undefined if the cluster does not serve the kind. That answer is cached for a second at most: a CRD may be new. As
   * in client-go, a broken version is passed over. If no other version has the kind, that is an error.
   */
  async find(
    session: ClusterSession,
    wanted: GroupKind,
  ): Promise<ServedResource | undefined> {
    const { apiGroup } = wanted;
    const versions = await this.#versionsFor(session, wanted);
    const broken = new Map<string, HttpError>();
    let found = await this.#search(session, wanted, versions, broken);
    if (!found && versions.length > 0) {
      if (!wanted.apiVersion) {
        this.#versions.forget(session.key(apiGroup));
      }
      const current = await this.#versionsFor(session, wanted);
      current.forEach(v => this.#resources.forget(session.key(apiGroup, v)));
      found = await this.#search(session, wanted, current, broken);
    }
    if (!found && broken.size > 0) {
      const [[version, cause]] = broken;
      throw brokenVersionError(apiGroup, version, cause);
    }
    return found;
  }

  async kindOf(
    session: ClusterSession,
    { apiGroup, apiVersion, resource }: GroupVersionResource,
  ): Promise<string | undefined> {
    const listed = await this.#list(session, apiGroup, apiVersion);
    return listed.find(entry => entry.name === resource)?.kind;
  }

  /** Adds each version whose discovery fails to `broken`, and skips those that are in it. */
  async #search(
    session: ClusterSession,
    { apiGroup, kind }: GroupKind,
    versions: string[],
    broken: Map<string, HttpError>,
  ): Promise<ServedResource | undefined> {
    for (const apiVersion of versions.filter(v => !broken.has(v))) {
      try {
        const listed = await this.#list(session, apiGroup, apiVersion);
        // Of two resources with one kind, client-go takes the last.
        const found = listed.findLast(entry => entry.kind === kind);
        if (found) {
          const { name: resource, namespaced } = found;
          return { apiGroup, apiVersion, resource, namespaced };
        }
      } catch (error) {
        // The core group has no APIService, and these errors are about the whole cluster.
        if (
          !apiGroup ||
          !(error instanceof HttpError) ||
          error instanceof UnreachableError ||
          error instanceof ImpersonationError ||
          error.statusCode === 429
        ) {
          throw error;
        }
        broken.set(apiVersion, error);
      }
    }
    return undefined;
  }

  /** The versions to look in, best first. */
  async #versionsFor(
    session: ClusterSession,
    { apiGroup, apiVersion }: GroupKind,
  ): Promise<string[]> {
    if (apiVersion || !apiGroup) {
      return [apiVersion ?? 'v1'];
    }
    return this.#versions.get(session.key(apiGroup), async () => {
      const group = await load<V1APIGroup>(session, ['apis', apiGroup]);
      const versions = [group?.preferredVersion, ...(group?.versions ?? [])];
      const names = new Set(versions.flatMap(entry => entry?.version ?? []));
      return [...names].slice(0, MAX_VERSIONS_OF_GROUP);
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

function brokenVersionError(
  apiGroup: string,
  version: string,
  { statusCode, message }: HttpError,
): HttpError {
  // Only a server error points to the APIService. A denial has its own remedy.
  return new HttpError(
    statusCode,
    statusCode >= 500
      ? `${describeUndiscovered([`${apiGroup}/${version}`])}. Ask your platform team to check the APIService ${version}.${apiGroup}. ${message}`
      : message,
  );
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
