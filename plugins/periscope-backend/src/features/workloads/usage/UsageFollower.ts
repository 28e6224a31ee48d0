import { Usage, UsageByPod } from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { setTimeout as sleep } from 'node:timers/promises';
import { RequestContext } from '../../../core/gateway';
import { asJson } from '../../../core/problems/objects';
import { statusOf } from '../../../core/util/HttpError';
import {
  listUsed,
  MAX_MEASURED_PODS,
  PodQuery,
  requestedBy,
  usageOfPod,
} from './podUsage';

/** Metrics cannot be watched, and this is an idle page's only request. It is metrics-server's own default period. */
const REFRESH_MS = 60_000;
/** The retry interval where the metrics API is not served, or is denied. */
const RETRY_ABSENT_MS = 300_000;
const DEADLINE_MS = 20_000;

/** The pods that one selector takes. */
export interface PodGroup extends PodQuery {
  size: number;
  /** Resolves once their specs have been read. */
  pods(): Promise<KubernetesObject[]>;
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
  constructor(private readonly options: FollowOptions) {}

  async run(): Promise<void> {
    const { groups, onUsage, signal, refreshMs = REFRESH_MS } = this.options;
    while (!signal.aborted) {
      const results = await Promise.allSettled(
        groups()
          .filter(({ size }) => size > 0 && size <= MAX_MEASURED_PODS)
          .map(group => this.#measure(group)),
      );
      const usage = new Map(
        results.flatMap(result =>
          result.status === 'fulfilled' ? result.value : [],
        ),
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
    const context = this.options.context();
    const signal = AbortSignal.any([
      this.options.signal,
      AbortSignal.timeout(DEADLINE_MS),
    ]);
    const used = await listUsed(context, group, signal);
    return (await group.pods()).flatMap(pod => {
      const key = `${pod.metadata.namespace}/${pod.metadata.name}`;
      const amounts = used.get(key);
      const total = amounts && usageOfPod(amounts, requestedBy(asJson(pod)));
      return total ? [[key, total]] : [];
    });
  }
}
