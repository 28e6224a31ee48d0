import { Json, mapsAt, textAt } from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { builtInKind } from '../../../core/kubernetes/builtInKinds';
import { Lookup } from '../../../core/problems/ClusterFacts';
import { KindSource, SourceOptions } from '../view/KindSource';
import { Row } from '../view/toItem';

/** For the lists that explain a fault, and as many again for those that find a service's other objects. */
const MAX_LISTS = 60;
/** A list that takes longer counts as unread until it arrives, so that it holds up no other problem. */
const PATIENCE_MS = 3000;
/** A crashing pod needs its lists on and off, and they are not worth opening again each time. */
const LINGER_MS = 60_000;

interface Held {
  source: KindSource<Row>;
  isRoutine: boolean;
  isLoaded: boolean;
  usedAt: number;
}

/** What the rules ask about beyond a service's own objects. Each is listed as the user, and watched in a live view. */
export class Lookups {
  /** The kinds that the current check asked for, and could not have. */
  readonly unread = new Set<string>();
  readonly #held = new Map<string, Held>();
  readonly #pending = new Set<Promise<void>>();
  readonly #rows = new WeakMap<KubernetesObject, Row>();
  /** The API groups that the cluster serves, or null if it has not said. One list spares asking about each operator. */
  #groups: Set<string> | null | undefined;

  constructor(private readonly options: SourceOptions) {}

  get isWaiting(): boolean {
    return this.#pending.size > 0;
  }

  async arrived(): Promise<void> {
    await Promise.all(this.#pending);
  }

  rowOf(object: KubernetesObject): Row | undefined {
    return this.#rows.get(object);
  }

  beginCheck(): void {
    this.unread.clear();
  }

  /** Ends the lists that no check has used for a while. */
  endCheck(): void {
    for (const [key, { source, usedAt }] of this.#held) {
      if (Date.now() - usedAt > LINGER_MS) {
        source.stop();
        this.#held.delete(key);
      }
    }
  }

  lookUp(lookup: Lookup): KubernetesObject[] | undefined {
    const {
      apiGroup,
      kind,
      namespace,
      labelSelector = '',
      fieldSelector,
    } = lookup;
    if (!builtInKind(lookup) && apiGroup) {
      const groups = this.#servedGroups();
      if (!groups) {
        this.unread.add('custom resources');
        return undefined;
      } else if (!groups.has(apiGroup)) {
        return [];
      }
    }
    const key = [apiGroup, kind, namespace, labelSelector, fieldSelector].join(
      '\n',
    );
    const held = this.#held.get(key) ?? this.#start(key, lookup);
    if (held) {
      held.usedAt = Date.now();
    }
    // From a list that was cut short, nothing may be taken for absent. Events only ever add to what is known.
    const isWhole =
      held?.isLoaded &&
      !held.source.failure &&
      !held.source.listWatch?.isTruncated;
    if (!isWhole) {
      this.unread.add(kind);
    }
    return held && (isWhole || kind === 'Event')
      ? objectsOf(held.source.entries)
      : undefined;
  }

  #start(
    key: string,
    {
      apiGroup,
      kind,
      namespace,
      labelSelector = '',
      fieldSelector,
      isRoutine = false,
    }: Lookup,
  ): Held | undefined {
    if (
      this.#held.size >= MAX_LISTS &&
      [...this.#held.values()].filter(one => one.isRoutine === isRoutine)
        .length >= MAX_LISTS
    ) {
      return undefined;
    }
    const source = new KindSource<Row>(
      {
        ...{
          kind: { apiGroup, kind },
          namespace,
          labelSelector,
          fieldSelector,
        },
        absorbs: 'all',
        digest: ({ columns, slim: object }) => {
          const row = { object, columns };
          this.#rows.set(object, row);
          return row;
        },
      },
      this.options,
    );
    const held = { source, isRoutine, isLoaded: false, usedAt: Date.now() };
    this.#held.set(key, held);
    this.#await(source.loaded.then(() => void (held.isLoaded = true)));
    return held;
  }

  #servedGroups(): Set<string> | null {
    if (this.#groups === undefined) {
      this.#groups = null;
      const { gateway, caller, cluster, signal } = this.options;
      this.#await(
        gateway
          .json<Json>(caller(), cluster, {
            method: 'GET',
            path: '/apis',
            signal,
          })
          .then(
            list =>
              void (this.#groups = new Set(
                mapsAt(list, 'groups').map(
                  group => textAt(group, 'name') ?? '',
                ),
              )),
            () => {},
          ),
      );
    }
    return this.#groups;
  }

  #await(work: Promise<void>): void {
    const waiting: Promise<void> = new Promise<void>(resolve => {
      const timer = setTimeout(resolve, PATIENCE_MS).unref();
      void work.then(() => {
        clearTimeout(timer);
        resolve();
        this.options.live?.onChange();
      });
    }).then(() => {
      this.#pending.delete(waiting);
      this.options.live?.onChange();
    });
    this.#pending.add(waiting);
  }
}

const objectLists = new WeakMap<Row[], KubernetesObject[]>();

/** The same list for as long as the rows are, since a rule may ask once for each of thousands of pods. */
function objectsOf(rows: Row[]): KubernetesObject[] {
  const objects = objectLists.get(rows) ?? rows.map(({ object }) => object);
  objectLists.set(rows, objects);
  return objects;
}
