import {
  ServiceProblem,
  TimelineEntry,
} from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLikelyChange } from '../problems/LikelyChanges';

const MIN_PAUSE_MS = 5000;
const MAX_PAUSE_MS = 300_000;

/** Gives a live view's problems their likely changes. It reads only when a problem begins, and less often while they keep beginning. */
export class ChangeFollower {
  #entries: TimelineEntry[] = [];
  #problems: ServiceProblem[] = [];
  #known = new Set<string>();
  #isReading = false;

  constructor(
    private readonly options: {
      read(problems: ServiceProblem[]): Promise<TimelineEntry[]>;
      onChange(): void;
      signal: AbortSignal;
    },
  ) {}

  addTo(problems: ServiceProblem[]): ServiceProblem[] {
    this.#problems = problems;
    if (!this.#isReading) {
      void this.#readWhileNew();
    }
    return problems.map(problem => withLikelyChange(problem, this.#entries));
  }

  async #readWhileNew(): Promise<void> {
    const { read, onChange, signal } = this.options;
    this.#isReading = true;
    for (
      let pauseMs = MIN_PAUSE_MS;
      !signal.aborted &&
      this.#problems.some(problem => !this.#known.has(keyOf(problem)));
    ) {
      this.#known = new Set(this.#problems.map(keyOf));
      this.#entries = await read(this.#problems);
      onChange();
      await sleep(pauseMs, undefined, { signal, ref: false }).catch(() => {});
      pauseMs = Math.min(MAX_PAUSE_MS, pauseMs * 2);
    }
    this.#isReading = false;
  }
}

function keyOf({ object, since }: ServiceProblem): string {
  return JSON.stringify([object, since]);
}
