import {
  addUsage,
  Usage,
  UsageByPod,
} from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { RequestContext } from '../../../core/gateway';
import { statusOf } from '../../../core/util/HttpError';
import {
  Amounts,
  listRequested,
  listUsed,
  MAX_MEASURED_PODS,
  PodQuery,
  usageByContainer,
} from './podUsage';

/** Metrics cannot be watched, and this is an idle page's only request. It is metrics-server's own default period. */
const REFRESH_MS = 60_000;
/** The retry interval where the metrics API is not served, or is denied. */
const RETRY_ABSENT_MS = 300_000;
const DEADLINE_MS = 20_000;

/** The pods that one selector takes. */
export interface PodGroup extends PodQuery {
  /** By `podKey`. It changes when a pod is resized, or replaced by another with the same name. */
  specVersions: Map<string, string>;
}

interface FollowOptions {
  context(): RequestContext;
  groups(): PodGroup[];
  onUsage(usage: UsageByPod): void;
  signal: AbortSignal;
  refreshMs?: number;
}

/** Keeps the CPU and memory of a view's pods fresh. A failure only takes the figures away. */
export class UsageFollower {
  /** By `podKey`, for the pods that were last measured. */
  #requests = new Map<string, { specVersion?: string; amounts?: Amounts }>();

  constructor(private readonly options: FollowOptions) {}

  async run(): Promise<void> {
    const { groups, onUsage, signal, refreshMs = REFRESH_MS } = this.options;
    while (!signal.aborted) {
      const results = await Promise.allSettled(
        groups()
          .filter(
            ({ specVersions: { size } }) =>
              size > 0 && size <= MAX_MEASURED_PODS,
          )
          .map(group => this.#measure(group)),
      );
      const usage = new Map(
        results.flatMap(result =>
          result.status === 'fulfilled' ? result.value : [],
        ),
      );
      this.#requests = new Map(
        [...this.#requests].filter(([key]) => usage.has(key)),
      );
      if (!signal.aborted) {
        onUsage(Object.fromEntries(usage));
      }
      const isAbsent =
        results.length > 0 &&
        results.every(
          result =>
            result.status === 'rejected' &&
            [403, 404].includes(statusOf(result.reason)),
        );
      await sleep(isAbsent ? RETRY_ABSENT_MS : refreshMs, undefined, {
        signal,
      }).catch(() => {});
    }
  }

  async #measure(group: PodGroup): Promise<Array<[string, Usage]>> {
    const { specVersions } = group;
    const context = this.options.context();
    const signal = AbortSignal.any([
      this.options.signal,
      AbortSignal.timeout(DEADLINE_MS),
    ]);
    const measured = [...(await listUsed(context, group, signal))].filter(
      ([key]) => specVersions.has(key),
    );

    if (
      measured.some(
        ([key]) =>
          this.#requests.get(key)?.specVersion !== specVersions.get(key),
      )
    ) {
      const requested = await listRequested(context, group, signal);
      specVersions.forEach((specVersion, key) =>
        this.#requests.set(key, { specVersion, amounts: requested.get(key) }),
      );
    }
    return measured.flatMap(([key, used]) => {
      const total = usageByContainer(used, this.#requests.get(key)?.amounts)
        .map(([, usage]) => usage)
        .reduce<Usage | undefined>(addUsage, undefined);
      return total ? [[key, total]] : [];
    });
  }
}
