import {
  ObjectRef,
  ServiceProblem,
  TimelineEntry,
} from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLikelyChange, workloadsOf } from '../problems/LikelyChanges';

const MIN_PAUSE_MS = 5000;
const MAX_PAUSE_MS = 300_000;

/**
 * Gives a live view's problems their likely changes. It reads only when a problem begins or its workload is changed, and
 * less often while that keeps happening.
 */
export class ChangeFollower {
  #entries: TimelineEntry[] = [];
  #problems: ServiceProblem[] = [];
  #keys: string[] = [];
  #readFor = new Set<string>();
  #isReading = false;

  constructor(
    private readonly options: {
      read(problems: ServiceProblem[]): Promise<TimelineEntry[]>;
      generationOf(workload: ObjectRef): number | undefined;
      onChange(): void;
      signal: AbortSignal;
    },
  ) {}

  addTo(problems: ServiceProblem[]): ServiceProblem[] {
    this.#problems = problems;
    this.#keys = problems.flatMap(problem =>
      workloadsOf(problem).map(ref =>
        JSON.stringify([ref, problem.since, this.options.generationOf(ref)]),
      ),
    );
    if (!this.#isReading) {
      void this.#readWhileNew();
    }
    return problems.map(problem => withLikelyChange(problem, this.#entries));
  }

  async #readWhileNew(): Promise<void> {
    const { read, onChange, signal } = this.options;
    this.#isReading = true;
    let pauseMs = MIN_PAUSE_MS;
    while (!signal.aborted && this.#keys.some(key => !this.#readFor.has(key))) {
      const keys = new Set(this.#keys);
      try {
        this.#entries = await read(this.#problems);
        this.#readFor = keys;
        onChange();
      } catch {
        // The problems are shown all the same, and the next round tries again.
      }
      await sleep(pauseMs, undefined, { signal, ref: false }).catch(() => {});
      pauseMs = Math.min(MAX_PAUSE_MS, pauseMs * 2);
    }
    this.#isReading = false;
  }
}
