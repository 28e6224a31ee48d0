import {
  ClusterState,
  ClusterWorkloads,
  itemId,
  UsageByPod,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { isDeepStrictEqual } from 'node:util';
import { Cluster } from '../../../core/clusters/Cluster';
import { askServiceClusters } from '../../../core/gateway';
import { Backoff } from '../../../core/util/Backoff';
import { LikelyChanges } from '../problems/LikelyChanges';
import { UsageFollower } from '../usage/UsageFollower';
import { NOTHING, ServiceView, ViewOptions } from '../view/ServiceView';
import { ChangeFollower } from './ChangeFollower';

const FIRST_PAUSE_MS = 500;
const MAX_PAUSE_MS = { unreachable: 5000, denied: 30_000 };

export type FollowOptions = Omit<ViewOptions, 'cluster' | 'live'> & {
  wantsUsage: boolean;
  entityRef?: string;
  likelyChanges: LikelyChanges;
  onChange(): void;
};

/** Keeps one cluster's view open, and opens it again whenever it fails. */
export class ClusterFollower {
  #state: ClusterState | undefined;
  #view: ServiceView | undefined;
  #isDirty = false;
  /** The items that the client has. A slow client skips states, so nothing queues up for it. */
  #sent = new Map<string, WorkloadItem>();
  #sentHead = '';
  #usage: UsageByPod = {};
  #sentUsage = this.#usage;

  readonly #changes: ChangeFollower | undefined;

  constructor(
    private readonly cluster: Cluster,
    private readonly options: FollowOptions,
  ) {
    const { likelyChanges, caller, scope, entityRef, signal, wantsUsage } =
      options;
    // Only a service's own tab shows them.
    this.#changes =
      entityRef && wantsUsage
        ? new ChangeFollower({
            read: problems =>
              likelyChanges.read(
                caller(),
                { clusters: [cluster], scope, entityRef },
                cluster.name,
                problems,
              ),
            generationOf: ref => this.#view?.generationOf(ref),
            onChange: () => this.#changed(),
            signal,
          })
        : undefined;
  }

  get itemCount(): number {
    return this.#sent.size;
  }

  /** What the client lacks, if anything. */
  takeChanges():
    | { cluster: ClusterWorkloads; removed: string[]; usage?: UsageByPod }
    | undefined {
    if (!this.#isDirty || !this.#state) {
      return undefined;
    }
    this.#isDirty = false;
    const { items: all, ...notes } = this.#view?.listing() ?? NOTHING;
    if (notes.problems && this.#changes) {
      notes.problems = {
        ...notes.problems,
        items: this.#changes.addTo(notes.problems.items),
      };
    }
    const now = new Map(all.map(item => [itemId(item), item]));
    const items = [...now]
      .filter(([id, item]) => this.#sent.get(id) !== item)
      .map(([, item]) => item);
    const removed = [...this.#sent.keys()].filter(id => !now.has(id));
    const head = { ...this.#state, ...notes };
    const usage = this.#usage === this.#sentUsage ? undefined : this.#usage;
    const isSame =
      !usage &&
      items.length + removed.length === 0 &&
      JSON.stringify(head) === this.#sentHead;
    this.#sent = now;
    this.#sentHead = JSON.stringify(head);
    this.#sentUsage = this.#usage;
    return isSame ? undefined : { cluster: { ...head, items }, removed, usage };
  }

  async run(): Promise<void> {
    const { signal } = this.options;
    const backoff = new Backoff(FIRST_PAUSE_MS, MAX_PAUSE_MS.denied);
    while (!signal.aborted) {
      await this.#follow();
      const isDenied = this.#state?.status === 'denied';
      await backoff.pause(
        signal,
        MAX_PAUSE_MS[isDenied ? 'denied' : 'unreachable'],
      );
    }
  }

  /** Resolves when the view has failed. The next attempt then tells the client why, or brings it up to date. */
  async #follow(): Promise<void> {
    const { gateway, caller, scope, wantsUsage } = this.options;
    const over = new AbortController();
    const signal = AbortSignal.any([this.options.signal, over.signal]);
    let fail: (error: unknown) => void = () => {};
    const ended = new Promise(resolve => {
      signal.addEventListener('abort', resolve, { once: true });
      fail = resolve;
    });
    const live = {
      followsOutage: this.#state !== undefined,
      onChange: () => this.#changed(),
      onFailure: fail,
    };

    const only = { ...scope, clusters: [this.cluster.name] };
    const [{ state, answer }] = await askServiceClusters(
      caller().user,
      [this.cluster],
      only,
      async () => {
        const view = new ServiceView({
          ...this.options,
          cluster: this.cluster.name,
          signal,
          live,
          // If reading the whole pods has ended a view, the next one must report that.
          previewsPods: wantsUsage && !live.followsOutage,
        });
        await view.load();
        return view;
      },
    );
    this.#state = state;
    this.#view = answer;
    this.#setUsage(answer ? this.#usage : {});
    this.#changed();
    if (answer && !signal.aborted) {
      if (wantsUsage) {
        void new UsageFollower({
          context: () => ({
            gateway,
            caller: caller(),
            cluster: this.cluster.name,
          }),
          groups: () => answer.podGroups(),
          onUsage: usage => this.#setUsage(usage),
          signal,
        }).run();
      }
      await ended;
    }
    over.abort();
  }

  #setUsage(usage: UsageByPod): void {
    if (!isDeepStrictEqual(usage, this.#usage)) {
      this.#usage = usage;
      this.#changed();
    }
  }

  #changed(): void {
    this.#isDirty = true;
    this.options.onChange();
  }
}
