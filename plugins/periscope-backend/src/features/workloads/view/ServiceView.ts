import { NotAllowedError } from '@backstage/errors';
import {
  ANNOTATION_NAMESPACE,
  ClusterState,
  ClusterWorkloads,
  itemId,
  ObjectRef,
  ServiceScope,
  toError,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import type { ProblemRule } from '@periscope/plugin-periscope-node';
import { setMaxListeners } from 'node:events';
import {
  customKind,
  WORKLOAD_KINDS,
  WorkloadKind,
} from '../../../core/kubernetes/workloadKinds';
import { groupKindOf } from '../../../core/problems/objects';
import {
  customOwners,
  podsOfUnhealthy,
  relatedToService,
} from '../../../core/problems/relatedObjects';
import { restart } from '../actions/restart';
import { Diagnoser, Verdict } from '../problems/Diagnoser';
import { PodGroup } from '../usage/UsageFollower';
import { childQuery, Query } from './childQuery';
import { KindSource, SourceOptions } from './KindSource';
import { Judge, previewOf, Row, toItem } from './toItem';

/** For the pods and Jobs that lack the service's label. */
const MAX_CHILD_SOURCES = 50;

/** Opening a dozen watches would hold up the first rows. They go on from their lists, so they miss nothing. */
const WATCH_DELAY_MS = 20;

export type Listing = Omit<ClusterWorkloads, keyof ClusterState>;

export const NOTHING: Listing = {
  items: [],
  deniedKinds: [],
  truncatedKinds: [],
  failedKinds: [],
};

interface Entry extends Row {
  children?: Query;
}

interface Source {
  query: Query;
  source: KindSource<Entry>;
}

/** What a view lists and checks. */
export interface ViewPlan {
  scope: ServiceScope;
  kinds: WorkloadKind[];
  /** Those of backend modules. */
  rules: ProblemRule[];
  /** It lists one kind for its own sake, so objects of other kinds that belong with those are not looked for. */
  isOneKind?: boolean;
}

export interface ViewOptions extends SourceOptions, ViewPlan {
  /** For a live table: its rows are sent before the whole pods, which the rules need, have been read. */
  previewsPods?: boolean;
}

/** A service's objects on one cluster and their problems, as one user. The routes and the live socket all show this. */
export class ServiceView {
  readonly #own: Source[];
  readonly #children = new Map<string, Source>();
  readonly #diagnoser: Diagnoser;
  #hasMoreChildren = false;
  #problems: Listing['problems'];
  #startWatching = (): void => {};
  readonly #mayWatch = new Promise<void>(resolve => {
    this.#startWatching = resolve;
  });

  constructor(private readonly options: ViewOptions) {
    const { kinds, scope, rules, isOneKind, signal } = options;
    setMaxListeners(0, signal);
    this.#own = kinds.flatMap(kind =>
      (scope.namespaces ?? [undefined]).map(namespace =>
        this.#start(
          { kind, namespace, labelSelector: scope.labelSelector },
          options.previewsPods && isPod(kind),
        ),
      ),
    );
    const ruleKinds = rules.flatMap(rule => rule.kinds);
    this.#diagnoser = new Diagnoser(options, {
      rules,
      objects: () =>
        this.#sources().flatMap(({ source }) =>
          source.entries.map(({ object }) => object),
        ),
      related: facts =>
        isOneKind
          ? podsOfUnhealthy(facts, kinds[0])
          : relatedToService(facts, scope, ruleKinds),
      // Each Service, Ingress or claim of a whole cluster would take lists of its own.
      readsNoMore:
        isOneKind && !scope.namespaces && !WORKLOAD_KINDS.includes(kinds[0]),
      unread: () =>
        this.#kindsOf(
          one =>
            !one.query.kind.hasNoHealth &&
            (one.source.failure || this.#isTruncated(one)),
        ),
    });
  }

  /** Resolves once everything has been listed. */
  async load(): Promise<void> {
    await Promise.all(this.#own.map(({ source }) => source.loaded));
    // Twice, since a CronJob's Jobs have pods in turn.
    for (let depth = 0; depth < 2; depth++) {
      this.#followOwners();
      await Promise.all(
        [...this.#children.values()].map(({ source }) => source.loaded),
      );
    }
    const served = this.#own
      .map(({ source }) => source)
      .filter(({ listWatch }) => listWatch);
    if (served.length > 0 && served.every(({ isDenied }) => isDenied)) {
      throw served.length === 1 ? served[0].failure : this.#nothingListable();
    }
    if (this.options.live) {
      setTimeout(this.#startWatching, WATCH_DELAY_MS);
    }
  }

  /** For a view that is not live: the verdict once the rules have all that they ask for. */
  settle(): Promise<Verdict> {
    return this.#diagnoser.settle();
  }

  /** Items that have not changed are the same objects as before. */
  listing(settled?: Verdict): Listing {
    this.#followOwners();
    const items = this.#own.some(({ source }) => source.isPreview)
      ? this.#items(previewOf)
      : this.#checkedItems(settled ?? this.#diagnoser.check());
    return {
      items: [...new Map(items.map(item => [itemId(item), item])).values()],
      deniedKinds: this.#kindsOf(({ source }) => source.isDenied),
      truncatedKinds: this.#kindsOf(one => this.#isTruncated(one)),
      failedKinds: this.#sources()
        .filter(({ source }) => source.failure && !source.isDenied)
        .map(({ query, source }) => ({
          kind: query.kind.kind,
          message: toError(source.failure).message,
        })),
      problems: this.#problems,
    };
  }

  generationOf({ kind, namespace, name }: ObjectRef): number | undefined {
    return this.#own
      .flatMap(({ query, source }) =>
        query.kind.kind === kind ? source.entries : [],
      )
      .find(
        ({ object: { metadata } }) =>
          metadata.name === name && metadata.namespace === namespace,
      )?.object.metadata.generation;
  }

  podGroups(): PodGroup[] {
    return this.#sources()
      .filter(({ query, source }) => isPod(query.kind) && !source.failure)
      .map(({ query: { namespace, labelSelector }, source }) => ({
        namespace,
        labelSelector,
        size: source.entries.length,
        pods: () =>
          source.complete.then(() =>
            source.entries.map(({ object }) => object),
          ),
      }));
  }

  #checkedItems({ diagnosis, problems, isSettled }: Verdict): WorkloadItem[] {
    const { isOneKind } = this.options;
    const { facts } = diagnosis;
    // While the rules wait for more, a problem would be told first in vague words and then in exact ones.
    this.#problems = isSettled ? problems : this.#problems;
    const judge: Judge = ({ object }) => ({
      health: diagnosis.healthOf(object),
      owners: isOneKind ? [] : facts.ownersOf(object),
    });
    const owners = (isOneKind ? [] : customOwners(facts)).flatMap(object => {
      const row = this.#diagnoser.rowOf(object);
      return row ? toItem(row, customKind(groupKindOf(object)), judge) : [];
    });
    return [...this.#items(judge), ...owners];
  }

  #items(judge: Judge): WorkloadItem[] {
    return this.#sources().flatMap(({ query, source }) =>
      source.entries.map(entry => toItem(entry, query.kind, judge)),
    );
  }

  #sources(): Source[] {
    return [...this.#own, ...this.#children.values()];
  }

  #kindsOf(test: (source: Source) => unknown): string[] {
    return [
      ...new Set(
        this.#sources()
          .filter(test)
          .map(({ query }) => query.kind.kind),
      ),
    ];
  }

  #isTruncated({ query, source }: Source): boolean {
    return (
      source.listWatch?.isTruncated ||
      (this.#hasMoreChildren && query.kind.kind === 'Pod')
    );
  }

  #followOwners(): void {
    const queries = this.#sources().flatMap(({ query, source }) =>
      query.kind.children
        ? source.entries.flatMap(({ children }) => children ?? [])
        : [],
    );
    const wanted = new Map(
      queries
        .slice(0, MAX_CHILD_SOURCES)
        .map(query => [
          JSON.stringify({ ...query, kind: query.kind.kind }),
          query,
        ]),
    );
    this.#hasMoreChildren = queries.length > MAX_CHILD_SOURCES;
    for (const [key, { source }] of this.#children) {
      if (!wanted.has(key)) {
        source.stop();
        this.#children.delete(key);
      }
    }
    for (const [key, query] of wanted) {
      this.#children.set(key, this.#children.get(key) ?? this.#start(query));
    }
  }

  #start(query: Query, previews = false): Source {
    const { gateway, caller, cluster } = this.options;
    const { kind, ownedBy } = query;
    const source = new KindSource<Entry>(
      {
        ...query,
        // A denied kind, or a broken custom one, fails only that kind. Any other error fails the whole cluster.
        absorbs: kind.isCustom ? 'answers' : 'denial',
        mayWatch: this.#mayWatch,
        previews,
        digest: async ({ columns, slim: object }, served, previewed) => {
          const { namespace, ownerReferences } = object.metadata;
          if (
            ownedBy &&
            !ownerReferences?.some(
              ({ name, controller }) => controller && name === ownedBy,
            )
          ) {
            return undefined;
          }
          const entry: Entry = {
            object,
            columns,
            children: childQuery(kind, object, this.options),
          };
          if (
            previewed?.item?.resourceVersion ===
            entry.object.metadata.resourceVersion
          ) {
            entry.item = previewed?.item;
          }
          if (!kind.isCustom && restart.kinds.includes(kind.kind)) {
            entry.restart = await gateway.may(
              caller(),
              cluster,
              { ...served, ...restart.review, namespace },
              { requiredTier: restart.requiredTier(kind.kind) },
            );
          }
          return entry;
        },
      },
      this.options,
    );
    return { query, source };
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

function isPod({ kind, isCustom }: WorkloadKind): boolean {
  return kind === 'Pod' && !isCustom;
}
