import {
  compareLogPlaces,
  LogEvent,
  LogLine,
  LogNotice,
  logPlaceOf,
  LogQuery,
} from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { ReadOptions } from './container/ContainerLog';
import { Source } from './container/Source';
import { LineFilter, lineSearch } from './lineSearch';
import { logTimeOf, shiftSeconds } from './logTime';
import { LatestLines } from './merge/LatestLines';
import { Merger } from './merge/Merger';
import { isDenial, PodsOptions } from './pods/ClusterPods';
import { Sources } from './Sources';

/** While following, how long a line waits for an earlier one from another container. */
const HOLD_MS = 500;
const TAILS_AT_ONCE = 8;
const HEARTBEAT_MS = 15_000;
const SOURCES_EVERY_MS = 1000;
const MAX_WAITING_NOTICES = 1000;
const LINES_PER_BATCH = 500;

const WHY_EMPTY =
  "Either nothing was printed, or the log was just rotated. Kubernetes serves only a container's current log file; the agent's node log reader also reads the rotated ones.";

type Events<Result = void> = AsyncGenerator<LogEvent[], Result>;

export type ReadPlan = Omit<PodsOptions, 'pod' | 'onChange'> & {
  clusters: string[];
  query: LogQuery;
  /** Clusters that are left out, and why. */
  unasked: Array<{ cluster: string; text: string }>;
};

/** One request's lines: what is there, in exact order; and then, if it follows, what comes. */
export class LogRead {
  readonly #sources: Sources;
  readonly #stop = new AbortController();
  readonly #signal: AbortSignal;
  readonly #search: LineFilter;
  #notices: LogNotice[];
  #merger = new Merger();
  #havePodsChanged = false;
  /** Where to start reading a container that the tail did not read. */
  #tailStart: string | undefined;
  #described = { text: '', atMs: 0 };

  constructor(private readonly plan: ReadPlan) {
    const { until, before } = plan.query;
    const isInRange = (line: LogLine): boolean =>
      (!until || line.time <= until) &&
      (!before || compareLogPlaces(logPlaceOf(line), before) < 0);
    this.#signal = AbortSignal.any([plan.signal, this.#stop.signal]);
    this.#search = lineSearch(plan.query, plan.caller.offload, this.#signal);
    this.#notices = plan.unasked.map(why => ({ notice: 'error', ...why }));
    this.#sources = new Sources(plan.clusters, {
      ...plan,
      signal: this.#signal,
      select: lines =>
        this.#search(until || before ? lines.filter(isInRange) : lines),
      tell: notice => {
        // More notices would mean that the client is not reading. Each container's failure is in `sources` too.
        if (this.#notices.length < MAX_WAITING_NOTICES) {
          this.#notices.push(notice);
        }
        this.#merger.wake();
      },
      onChange: () => {
        this.#havePodsChanged = true;
        this.#merger.wake();
      },
    });
    this.#signal.addEventListener('abort', () => this.#merger.wake(), {
      once: true,
    });
  }

  /** Nothing is read ahead of the caller by more than a bounded amount. If nothing at all can be read, it throws why. */
  async *events(): Events {
    const { follow } = this.plan.query;
    const sources = this.#sources;
    try {
      await this.#search([]);
      await Promise.all(sources.clusters.map(pods => pods.list()));
      this.#throwIfAllFailed(sources.clusters);
      sources.refresh();

      const hasMore = yield* this.#backlog();
      this.#signal.throwIfAborted();
      const tried = sources
        .current()
        .filter(s => s.container.state !== 'waiting');
      if (
        !sources.hasOpened &&
        (!follow || tried.every(s => isDenial(s.failure)))
      ) {
        this.#throwIfAllFailed(tried);
      }
      yield [
        ...this.#news(true),
        ...this.#whyEmpty(tried),
        { notice: 'ready', hasMore },
      ];
      if (follow) {
        yield* this.#follow();
      }
    } finally {
      this.#stop.abort();
      this.#merger.close();
    }
  }

  async *#backlog(): Events<boolean> {
    const { since, until, before, head, tail, follow, previous } =
      this.plan.query;
    const [endsAt] = [until, before?.time].filter(Boolean).sort();
    const options: ReadOptions = {
      since,
      previous,
      signal: this.#signal,
      holdsPartial: follow,
      // A follow takes over at one moment for all containers. Otherwise reading goes on a little past the end, for
      // lines that were written out of order.
      stopAfter: follow
        ? logTimeOf(Date.now())
        : endsAt && shiftSeconds(endsAt, 1),
    };
    return tail === undefined
      ? yield* this.#merged(options, head ?? Infinity)
      : yield* this.#tail({ ...options, count: tail, endsAt });
  }

  async *#merged(options: ReadOptions, count: number): Events<boolean> {
    const merger = this.#merger;
    this.#sources
      .current()
      .forEach(source => void merger.add(source.backlog(options)));
    let sentAtMs = Date.now();
    for (let left = count; left > 0;) {
      if (merger.isDrained || this.#signal.aborted) {
        return false;
      }
      const taken = await merger.take(HEARTBEAT_MS);
      const lines = taken.length > left ? taken.slice(0, left) : taken;
      left -= lines.length;
      // A search may find nothing for longer than a proxy waits.
      if (lines.length > 0 || Date.now() - sentAtMs >= HEARTBEAT_MS) {
        yield this.#orHeartbeat([...this.#news(), ...lines]);
        sentAtMs = Date.now();
      }
    }
    return true;
  }

  async *#tail(options: Parameters<Source['tail']>[0]): Events<boolean> {
    const latest = new LatestLines(options.count);
    const limit = pLimit(TAILS_AT_ONCE);
    let unread = this.#sources.current().length;
    this.#sources.current().forEach(source => {
      void limit(async () => {
        const own = await source.tail(options);
        if (own) {
          latest.addAll(own);
        }
        unread--;
        this.#merger.wake();
      });
    });
    for (let sentAtMs = Date.now(); unread > 0;) {
      await this.#merger.take(HEARTBEAT_MS);
      if (Date.now() - sentAtMs >= HEARTBEAT_MS) {
        yield this.#orHeartbeat([]);
        sentAtMs = Date.now();
      }
    }

    const lines = latest.lines();
    this.#tailStart = latest.isFull
      ? (lines[0]?.time ?? options.stopAfter)
      : undefined;
    if (latest.isShort && lines.length < options.count) {
      const text = `These lines are so long that only the last ${lines.length} are given at once.`;
      yield [{ notice: 'gap', text, time: lines[0]?.time }];
    }
    for (let at = 0; at < lines.length; at += LINES_PER_BATCH) {
      yield lines.slice(at, at + LINES_PER_BATCH);
    }
    return latest.isFull;
  }

  async *#follow(): Events {
    const sources = this.#sources;
    const merger = new Merger(HOLD_MS);
    this.#merger = merger;
    const options = {
      since: this.#tailStart ?? this.plan.query.since,
      signal: this.#signal,
    };
    const followed = new Set<Source>();
    sources.clusters.forEach(pods => void pods.keepUp());

    let refreshedAtMs = 0;
    for (let sentAtMs = Date.now(); !this.#signal.aborted;) {
      if (this.#havePodsChanged && Date.now() - refreshedAtMs >= 100) {
        this.#havePodsChanged = false;
        refreshedAtMs = Date.now();
        sources.refresh();
        if (sources.clusters.every(({ failure }) => isDenial(failure))) {
          this.#throwIfAllFailed(sources.clusters);
        }
        for (const source of sources.current()) {
          if (!followed.has(source) && !isDenial(source.failure)) {
            followed.add(source);
            void merger.add(source.follow(options)).then(() => {
              followed.delete(source);
              this.#havePodsChanged = true;
            });
          }
        }
      }
      const lines = await merger.take(
        this.#havePodsChanged ? 100 : SOURCES_EVERY_MS,
      );
      const events = [...lines, ...this.#news()];
      if (events.length > 0 || Date.now() - sentAtMs >= HEARTBEAT_MS) {
        yield this.#orHeartbeat(events);
        sentAtMs = Date.now();
      }
    }
  }

  /** The API serves an empty file in the same way whether the container has been silent or its log was just rotated. */
  #whyEmpty(tried: Source[]): LogNotice[] {
    const { until, before, resume, previous, head, tail } = this.plan.query;
    const states = tried.map(source => source.describe());
    const isEmpty =
      states.every(({ lastTime, failure }) => !lastTime && !failure) &&
      states.some(({ onNode }) => !onNode);
    const asksForLatest =
      !(until || before || resume || previous === true) &&
      head !== 0 &&
      tail !== 0;
    return isEmpty && asksForLatest
      ? [{ notice: 'empty', text: WHY_EMPTY }]
      : [];
  }

  /** The notices that are due. */
  #news(isUrgent = false): LogNotice[] {
    const notices = this.#notices;
    this.#notices = [];
    if (isUrgent || Date.now() - this.#described.atMs >= SOURCES_EVERY_MS) {
      const sources = this.#sources.describe();
      const problems = [
        ...this.plan.unasked.map(({ text }) => text),
        ...this.#sources.problems(),
      ];
      const text = JSON.stringify([sources, problems]);
      if (text !== this.#described.text) {
        notices.push({ notice: 'sources', sources, problems });
      }
      this.#described = { text, atMs: Date.now() };
    }
    return notices;
  }

  #orHeartbeat(events: LogEvent[]): LogEvent[] {
    return events.length > 0 ? events : [{ notice: 'heartbeat' }];
  }

  #throwIfAllFailed(parts: Array<{ failure: unknown }>): void {
    if (parts.length > 0 && parts.every(({ failure }) => failure)) {
      throw parts[0].failure;
    }
  }
}
