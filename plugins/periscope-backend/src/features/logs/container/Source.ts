import {
  LogLine,
  LogNotice,
  LogSource,
  toError,
} from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import { statusOf } from '../../../core/util/HttpError';
import { logTimeOf } from '../logTime';
import { LatestLines } from '../merge/LatestLines';
import { Batch } from '../merge/Merger';
import { isDenial } from '../pods/ClusterPods';
import { Container } from '../pods/containersOf';
import {
  Bookmark,
  ContainerLog,
  KubeletComplaint,
  ReadOptions,
} from './ContainerLog';
import { LogLink, LogOpener, runOf } from './LogOpener';
import { readTail } from './readTail';

const TRIES = 3;
const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 15_000;
const LASTING_MS = 2000;
/** How long a stream may go on after its pod. One from a node that has died would never end. */
const GRACE_MS = 10_000;

export interface SourceLink extends LogLink {
  select(lines: LogLine[]): Promise<LogLine[]>;
  tell(notice: LogNotice): void;
}

/** One container within one request. Its failures become notices, and end no other container's lines. */
export class Source {
  failure: unknown;
  readonly #opener: LogOpener;
  #log: ContainerLog;
  #changed = new AbortController();
  /** The restarts whose lines have been requested, or that came before the request. */
  #knownRestarts: number;
  /** Whether the last read broke, rather than ended. */
  #isCutOff = false;
  #failures = 0;
  #overdue = new AbortController();

  constructor(
    public container: Container,
    private readonly link: SourceLink,
    start: { bookmark?: Bookmark; isNew: boolean },
  ) {
    this.#opener = new LogOpener(link, () => this.container);
    this.#log = this.#newLog(start.bookmark);
    this.#knownRestarts = start.isNew ? 0 : container.restarts;
  }

  get isGone(): boolean {
    return this.container.state === 'gone';
  }

  describe(): Pick<LogSource, 'lastTime' | 'onNode' | 'failure'> {
    return {
      lastTime: this.#log.bookmark?.latest,
      onNode: this.#opener.onNode,
      failure: this.failure ? toError(this.failure).message : undefined,
    };
  }

  /** Undefined once its pod is gone. */
  update(container: Container | undefined): void {
    const before = this.container;
    this.container = container ?? { ...before, state: 'gone' };
    if (this.container.podUid !== before.podUid) {
      this.#log.expectNewFile();
      this.#knownRestarts = 0;
    }
    if (
      before.state !== 'gone' &&
      (this.isGone || this.container.podUid !== before.podUid)
    ) {
      const overdue = this.#overdue;
      this.#overdue = new AbortController();
      setTimeout(() => overdue.abort(), GRACE_MS).unref();
    }
    if (runOf(this.container) !== runOf(before)) {
      this.#changed.abort();
      this.#changed = new AbortController();
    }
  }

  /** What is there now. */
  async *backlog(options: ReadOptions): AsyncGenerator<Batch> {
    for (let tries = 1; this.#hasLog(options); tries++) {
      try {
        yield* this.#batches(this.#settled(options));
        return;
      } catch (error) {
        if (!(await this.#mayRetry(error, tries, options))) {
          return;
        }
      }
    }
  }

  /** The end of what is there now. */
  async tail(
    options: ReadOptions & { count: number; endsAt?: string },
  ): Promise<LatestLines | undefined> {
    for (let tries = 1; this.#hasLog(options); tries++) {
      try {
        const { latest, log } = await readTail(
          () => this.#newLog(),
          this.#settled(options),
          this.link.select,
        );
        this.#log = log;
        return latest;
      } catch (error) {
        if (!(await this.#mayRetry(error, tries, options))) {
          break;
        }
      }
    }
    return undefined;
  }

  /** Goes on from the backlog or the tail, through restarts and broken connections, until the pod is gone. */
  async *follow({ since, signal }: ReadOptions): AsyncGenerator<Batch> {
    let pauseMs = FIRST_PAUSE_MS;
    while (!signal.aborted && !this.isGone && !isDenial(this.failure)) {
      const { state, restarts, podUid } = this.container;
      const changed = this.#changed.signal;
      const startedAt = Date.now();
      let hasFailed = false;
      try {
        if (state !== 'waiting') {
          yield* this.#batches({
            since,
            signal: AbortSignal.any([signal, this.#overdue.signal]),
            follow: true,
            holdsPartial: state === 'running',
            previous: restarts > this.#knownRestarts && 'include',
          });
          this.#knownRestarts = restarts;
        }
      } catch (error) {
        hasFailed = true;
        this.#isCutOff ||= !saysNoSuchLog(error);
        // No notice is needed for a connection that breaks once, or for a container that is about to start or to go.
        if (!signal.aborted && (++this.#failures >= TRIES || isDenial(error))) {
          this.#fail(error);
        }
      }
      if (Date.now() - startedAt > MAX_PAUSE_MS) {
        pauseMs = FIRST_PAUSE_MS;
      }
      await pause(state === 'running' || hasFailed ? pauseMs : undefined, [
        signal,
        changed,
      ]);
      pauseMs = changed.aborted
        ? FIRST_PAUSE_MS
        : Math.min(MAX_PAUSE_MS, pauseMs * 2);
      if (this.isGone || this.container.podUid !== podUid) {
        yield* this.#endOfPod();
      }
    }
  }

  async *#endOfPod(): AsyncGenerator<Batch> {
    const partial = this.#log.heldPartial;
    if (partial) {
      this.#log.heldPartial = undefined;
      const lines = await this.link.select([partial]).catch(() => []);
      yield { lines, through: partial.time };
    }
    if (this.#isCutOff) {
      this.#tell(
        'gap',
        'The pod went while its log could not be read, so its last lines may be missing.',
      );
    }
    this.#isCutOff = false;
    this.#recover();
  }

  async *#batches(options: ReadOptions): AsyncGenerator<Batch> {
    for await (const lines of this.#log.read(options)) {
      this.#recover();
      yield {
        lines: await this.#select(lines, options.signal),
        through: lines[lines.length - 1].time,
      };
    }
    this.#recover();
    this.#isCutOff = false;
  }

  /** The log has moved past these lines, so a search that fails leaves a gap which no retry fills. */
  #select(lines: LogLine[], signal: AbortSignal): Promise<LogLine[]> {
    return this.link.select(lines).catch(error => {
      signal.throwIfAborted();
      this.#tell(
        'gap',
        `Some lines were not searched. ${toError(error).message}`,
      );
      return [];
    });
  }

  #recover(): void {
    this.#failures = 0;
    this.failure = undefined;
  }

  #newLog(bookmark?: Bookmark): ContainerLog {
    return new ContainerLog(
      this.container,
      {
        open: async (query, signal) => {
          const log = await this.#opener.open(query, signal);
          // A node that cannot read the log says so at once, in a 200. A stream that lasts is a quiet container's.
          const lasts = setTimeout(() => this.#recover(), LASTING_MS);
          log.body.once('close', () => clearTimeout(lasts));
          return log;
        },
        onGap: time =>
          this.#tell(
            'gap',
            'Lines may be missing here: the log was rotated, or the container restarted more than once, faster than it was read.',
            time,
          ),
      },
      bookmark,
    );
  }

  #hasLog({ previous }: ReadOptions): boolean {
    const { hasPrevious, state } = this.container;
    return previous === true ? hasPrevious : state !== 'waiting';
  }

  #settled<T extends ReadOptions>(options: T): T {
    const { hasPrevious, state } = this.container;
    return {
      ...options,
      previous: hasPrevious && options.previous,
      holdsPartial: options.holdsPartial && state === 'running',
    };
  }

  async #mayRetry(
    error: unknown,
    tries: number,
    { signal }: ReadOptions,
  ): Promise<boolean> {
    if (tries < TRIES && statusOf(error) === 502) {
      await pause(FIRST_PAUSE_MS * tries, [signal]);
    } else if (!signal.aborted) {
      this.#fail(error);
      return false;
    }
    return !signal.aborted;
  }

  #fail(error: unknown): void {
    const before = this.describe().failure;
    this.failure = error;
    if (this.describe().failure !== before) {
      this.#tell('error', toError(error).message);
    }
  }

  #tell(
    notice: 'gap' | 'error',
    text: string,
    time = this.#log.bookmark?.time ?? logTimeOf(Date.now()),
  ): void {
    const { cluster, namespace, pod, container } = this.container;
    this.link.tell({ notice, text, time, cluster, namespace, pod, container });
  }
}

function saysNoSuchLog(error: unknown): boolean {
  return (
    error instanceof KubeletComplaint || [400, 404].includes(statusOf(error))
  );
}

/** Without a time, waits until one of the signals aborts. */
async function pause(
  ms: number | undefined,
  signals: AbortSignal[],
): Promise<void> {
  const signal = AbortSignal.any(signals);
  await sleep(ms ?? 2 ** 31 - 1, undefined, { signal }).catch(() => {});
}
