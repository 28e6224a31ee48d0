import { NotAllowedError } from '@backstage/errors';
import {
  ANNOTATION_NAMESPACE,
  ClusterState,
  ClusterWorkloads,
  itemId,
  JsonMap,
  mapAt,
  matchesSelector,
  ServiceScope,
  toError,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Gateway,
  ImpersonationError,
  ListWatch,
  ListWatchRow,
  UnreachableError,
} from '../../../core/gateway';
import { Caller } from '../../../core/identity/Callers';
import { labelsOf, podSelectorOf } from '../../../core/kubernetes/objectFields';
import { WorkloadKind } from '../../../core/kubernetes/workloadKinds';
import { statusOf } from '../../../core/util/HttpError';
import { restart } from '../actions/restart';
import { PodGroup } from '../usage/UsageFollower';
import { toItem } from './toItem';

/** For the pods and Jobs that lack the service's label. */
const MAX_CHILD_SOURCES = 50;

/** Opening a dozen watches would hold up the first rows. They go on from their lists, so they miss nothing. */
const WATCH_DELAY_MS = 20;

const RETRY_FAULT_MS = 20_000;
/** The retry interval for a kind that is denied, or not served. */
const RETRY_ABSENT_MS = 180_000;
/** An API server that has just started denies calls that it will allow once it has read its roles. */
const RETRIES_AFTER_OUTAGE_MS = [2000, 5000, 15_000, 30_000];

export type Listing = Omit<ClusterWorkloads, keyof ClusterState>;

export const NOTHING: Listing = {
  items: [],
  deniedKinds: [],
  truncatedKinds: [],
  failedKinds: [],
};

interface Query {
  kind: WorkloadKind;
  namespace?: string;
  labelSelector: string;
  /** For Jobs, which no selector ties to their CronJob. */
  ownedBy?: string;
}

interface Entry {
  item: WorkloadItem;
  specVersion: string;
  /** Where its children are, if the service's own selector would miss them. */
  children?: Query;
}

interface Source {
  query: Query;
  stop: AbortController;
  loaded: Promise<void>;
  listWatch?: ListWatch<Entry | undefined>;
  failure?: unknown;
}

export interface ViewOptions {
  gateway: Gateway;
  /** With the user's newest token. */
  caller(): Caller;
  cluster: string;
  scope: ServiceScope;
  kinds: WorkloadKind[];
  signal: AbortSignal;
  /** Given this, the view stays up to date until the signal ends it, or it fails. */
  live?: {
    /** The view before this one failed. */
    followsOutage: boolean;
    onChange(): void;
    onFailure(error: unknown): void;
  };
}

/** A service's objects on one cluster, as one user. The workloads route and the live socket both show this. */
export class ServiceView {
  readonly #own: Source[];
  readonly #children = new Map<string, Source>();
  #hasMoreChildren = false;
  #startWatching = (): void => {};
  readonly #mayWatch = new Promise<void>(resolve => {
    this.#startWatching = resolve;
  });

  constructor(private readonly options: ViewOptions) {
    const { kinds, scope, signal } = options;
    setMaxListeners(0, signal);
    this.#own = kinds.flatMap(kind =>
      (scope.namespaces ?? [undefined]).map(namespace =>
        this.#start({ kind, namespace, labelSelector: scope.labelSelector }),
      ),
    );
  }

  /** Resolves once everything has been listed. */
  async load(): Promise<void> {
    await Promise.all(this.#own.map(({ loaded }) => loaded));
    // Twice, since a CronJob's Jobs have pods in turn.
    for (let depth = 0; depth < 2; depth++) {
      this.#followOwners();
      await Promise.all(
        [...this.#children.values()].map(({ loaded }) => loaded),
      );
    }
    const served = this.#own.filter(({ listWatch }) => listWatch);
    if (
      served.length > 0 &&
      served.every(({ failure }) => statusOf(failure ?? 'none') === 403)
    ) {
      throw served.length === 1 ? served[0].failure : this.#nothingListable();
    }
    if (this.options.live) {
      setTimeout(this.#startWatching, WATCH_DELAY_MS);
    }
  }

  /** Items that have not changed are the same objects as before. */
  listing(): Listing {
    this.#followOwners();
    const sources = [...this.#own, ...this.#children.values()];
    const items = new Map(
      this.#entries().map(({ item }) => [itemId(item), item]),
    );
    const kindsOf = (test: (source: Source) => unknown): string[] => [
      ...new Set(sources.filter(test).map(({ query }) => query.kind.kind)),
    ];
    const isDenied = ({ failure }: Source): boolean =>
      failure !== undefined && statusOf(failure) === 403;
    return {
      items: [...items.values()],
      deniedKinds: kindsOf(isDenied),
      truncatedKinds: kindsOf(
        ({ listWatch, query }) =>
          listWatch?.isTruncated ||
          (this.#hasMoreChildren && query.kind.kind === 'Pod'),
      ),
      failedKinds: sources
        .filter(source => source.failure && !isDenied(source))
        .map(({ query, failure }) => ({
          kind: query.kind.kind,
          message: toError(failure).message,
        })),
    };
  }

  podGroups(): PodGroup[] {
    return [...this.#own, ...this.#children.values()]
      .filter(
        ({ query: { kind }, failure }) =>
          kind.kind === 'Pod' && !kind.isCustom && !failure,
      )
      .map(({ query: { namespace, labelSelector }, listWatch }) => ({
        namespace,
        labelSelector,
        specVersions: new Map(
          [...(listWatch?.items ?? [])].map(([key, entry]) => [
            key,
            entry?.specVersion ?? '',
          ]),
        ),
      }));
  }

  #entries(): Entry[] {
    return [...this.#own, ...this.#children.values()]
      .flatMap(({ listWatch, failure }) =>
        listWatch && !failure ? [...listWatch.items.values()] : [],
      )
      .filter(entry => entry !== undefined);
  }

  #followOwners(): void {
    const queries = this.#entries().flatMap(({ children }) => children ?? []);
    const wanted = new Map(
      queries
        .slice(0, MAX_CHILD_SOURCES)
        .map(query => [
          JSON.stringify({ ...query, kind: query.kind.kind }),
          query,
        ]),
    );
    this.#hasMoreChildren = queries.length > MAX_CHILD_SOURCES;
    for (const [key, source] of this.#children) {
      if (!wanted.has(key)) {
        source.stop.abort();
        this.#children.delete(key);
      }
    }
    for (const [key, query] of wanted) {
      this.#children.set(key, this.#children.get(key) ?? this.#start(query));
    }
  }

  #start(query: Query): Source {
    const source: Source = {
      query,
      stop: new AbortController(),
      loaded: Promise.resolve(),
    };
    const { live } = this.options;
    const signal = AbortSignal.any([this.options.signal, source.stop.signal]);
    // A denied kind, or a broken custom one, fails only that kind. Any other error fails the whole cluster.
    const absorb = (error: unknown): void => {
      if (signal.aborted) {
        return;
      }
      const isOwn =
        statusOf(error) === 403 ? source.listWatch : query.kind.isCustom;
      if (
        !isOwn ||
        error instanceof ImpersonationError ||
        error instanceof UnreachableError
      ) {
        throw error;
      }
      source.failure = error;
      live?.onChange();
    };
    const keepUp = async (): Promise<void> => {
      const early = live?.followsOutage ? [...RETRIES_AFTER_OUTAGE_MS] : [];
      while (live && !signal.aborted) {
        await (source.failure
          ? undefined
          : source.listWatch?.watch().catch(absorb));
        const isFault = source.failure && statusOf(source.failure) !== 403;
        const usualMs = isFault ? RETRY_FAULT_MS : RETRY_ABSENT_MS;
        await sleep(early.shift() ?? usualMs, undefined, { signal });
        await this.#list(source, signal).catch(absorb);
      }
    };
    source.loaded = this.#list(source, signal).catch(absorb);
    source.loaded
      .then(() => this.#mayWatch)
      .then(keepUp)
      .catch(error => signal.aborted || live?.onFailure(error));
    return source;
  }

  async #list(source: Source, signal: AbortSignal): Promise<void> {
    const { gateway, caller, cluster, live } = this.options;
    const { kind, namespace, labelSelector, ownedBy } = source.query;
    const served = await gateway.findResource(caller(), cluster, kind);
    if (!served) {
      return;
    }
    const apiVersion = [served.apiGroup, served.apiVersion]
      .filter(Boolean)
      .join('/');
    const digest = async (row: ListWatchRow): Promise<Entry | undefined> => {
      const item = toItem(kind, apiVersion, row);
      if (ownedBy && item.owner?.name !== ownedBy) {
        return undefined;
      }
      if (!kind.isCustom && restart.kinds.includes(kind.kind)) {
        item.restart = await gateway.may(
          caller(),
          cluster,
          {
            ...served,
            ...restart.review,
            namespace: item.namespace,
          },
          { requiredTier: restart.requiredTier(kind.kind) },
        );
      }
      const { uid, generation } = mapAt(row.object, 'metadata');
      return {
        item,
        specVersion: `${uid}/${generation}`,
        children: this.#childrenOf(kind, item, row.object),
      };
    };
    source.listWatch = await gateway.listWatch(
      caller(),
      cluster,
      {
        target: {
          ...served,
          namespace: served.namespaced ? namespace : undefined,
        },
        labelSelector,
        includeObject: kind.children ? 'Object' : 'Metadata',
      },
      { digest, onChange: () => live?.onChange() },
      signal,
    );
    await source.listWatch.list();
    source.failure = undefined;
  }

  #childrenOf(
    { children }: WorkloadKind,
    { namespace, name }: WorkloadItem,
    object: JsonMap,
  ): Query | undefined {
    const { kinds, scope } = this.options;
    const kind =
      children && kinds.find(candidate => candidate.kind === children);
    const template = mapAt(
      object,
      'spec',
      children === 'Job' ? 'jobTemplate' : 'template',
    );
    if (!kind || matchesSelector(scope.labelSelector, labelsOf(template))) {
      return undefined;
    }
    return children === 'Job'
      ? { kind, namespace, labelSelector: '', ownedBy: name }
      : { kind, namespace, labelSelector: podSelectorOf(object) };
  }

  #nothingListable(): NotAllowedError {
    const { cluster, scope } = this.options;
    return new NotAllowedError(
      scope.namespaces
        ? `On ${cluster}, you may not list workloads or pods in ${scope.namespaces.join(' or ')}. ` +
            'Ask your platform team to give you a role in that namespace.'
        : `On ${cluster}, you may not list workloads or pods across the cluster. ` +
            `Add the annotation ${ANNOTATION_NAMESPACE} to the service, or ask your platform team for access.`,
    );
  }
}
