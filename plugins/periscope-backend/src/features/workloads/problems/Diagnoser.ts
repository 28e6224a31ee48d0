import { ClusterWorkloads } from '@periscope/plugin-periscope-common';
import type {
  KubernetesObject,
  ProblemRule,
} from '@periscope/plugin-periscope-node';
import { ClusterFacts } from '../../../core/problems/ClusterFacts';
import { diagnose, Diagnosis } from '../../../core/problems/diagnose';
import { SourceOptions } from '../view/KindSource';
import { Row } from '../view/toItem';
import { Lookups } from './Lookups';

const MAX_PROBLEMS = 100;
/** Each round follows one more reference, as from an Ingress to its Service, its pods, their claim and its class. */
const MAX_ROUNDS = 10;
/** With the lists before it, this stays within the 8 seconds that a route gives a cluster. */
const SETTLE_MS = 3500;
/** Many objects reach their time within moments of each other, and one check does for all. */
const MIN_RECHECK_MS = 1000;
const MAX_RECHECK_MS = 3_600_000;

export interface Verdict {
  diagnosis: Diagnosis;
  problems: NonNullable<ClusterWorkloads['problems']>;
  /** False while the rules wait for something that they have asked about. */
  isSettled: boolean;
}

interface Subject {
  rules: ProblemRule[];
  objects(): KubernetesObject[];
  related?(facts: ClusterFacts): KubernetesObject[];
  /** The rules get no more than `objects`. */
  readsNoMore?: boolean;
  /** The kinds of which `objects` lacks some. */
  unread?(): string[];
}

/** Runs the rules over some objects, and reads what they ask about. */
export class Diagnoser {
  readonly #lookups: Lookups;
  #recheck: NodeJS.Timeout | undefined;

  constructor(
    private readonly options: SourceOptions,
    private readonly subject: Subject,
  ) {
    this.#lookups = new Lookups(options);
    options.signal.addEventListener('abort', () => clearTimeout(this.#recheck));
  }

  /** The row of an object that a rule has asked about. */
  rowOf(object: KubernetesObject): Row | undefined {
    return this.#lookups.rowOf(object);
  }

  /** The verdict from what has been read so far. A live view is told whenever it may have changed. */
  check(): Verdict {
    const {
      rules: moreRules,
      objects,
      related,
      unread,
      readsNoMore,
    } = this.subject;
    const { live, signal } = this.options;
    const lookups = this.#lookups;
    const now = Date.now();
    lookups.beginCheck();
    const diagnosis = diagnose({
      objects: objects(),
      lookUp: lookup => (readsNoMore ? undefined : lookups.lookUp(lookup)),
      now,
      related,
      moreRules,
    });
    lookups.endCheck();

    const { causes, brokenRules, recheckAt } = diagnosis;
    clearTimeout(this.#recheck);
    if (live && !signal.aborted && recheckAt < Infinity) {
      const ms = Math.min(
        MAX_RECHECK_MS,
        Math.max(MIN_RECHECK_MS, recheckAt - now),
      );
      this.#recheck = setTimeout(() => live.onChange(), ms).unref();
    }
    const unchecked = [
      ...(unread?.() ?? []),
      ...lookups.unread,
      ...brokenRules.map(id => `the rule ${id}`),
    ];
    return {
      diagnosis,
      isSettled: !lookups.isWaiting,
      problems: {
        items: causes.slice(0, MAX_PROBLEMS).map(({ problem }) => problem),
        unchecked: [...new Set(unchecked)].sort(),
        omitted: Math.max(0, causes.length - MAX_PROBLEMS) || undefined,
      },
    };
  }

  /** Checks until the rules ask for nothing more. What has not arrived in time is unchecked. */
  async settle(): Promise<Verdict> {
    const late = new Promise<'late'>(resolve =>
      setTimeout(resolve, SETTLE_MS, 'late').unref(),
    );
    let verdict = this.check();
    for (let round = 1; !verdict.isSettled && round < MAX_ROUNDS; round++) {
      const outcome = await Promise.race([this.#lookups.arrived(), late]);
      verdict = this.check();
      if (outcome === 'late') {
        break;
      }
    }
    return { ...verdict, isSettled: true };
  }
}
