import { LogLine, toError } from '@periscope/plugin-periscope-common';
import { HttpError, statusOf } from '../../../core/util/HttpError';
import { shiftSeconds, wholeSeconds } from '../logTime';
import {
  followAcrossRotations,
  SkippedFileError,
} from './followAcrossRotations';
import { RawLine } from './LineSplitter';
import { OpenLog } from './LogOpener';
import { splitLines } from './splitLines';

/** Enough for a line's time. */
const FIRST_TIME_BYTES = 64;
const MAX_COMPLAINT_LENGTH = 300;

export type ContainerName = Pick<
  LogLine,
  'cluster' | 'namespace' | 'pod' | 'container'
>;

/** The last line that was read. `sinceTime` has whole seconds, so a reconnect gets the line again, and skips past it. */
export interface Bookmark {
  time: string;
  repeat: number;
  /** Output and errors are stamped apart, so the last line need not be the latest. */
  latest: string;
}

export interface ReadOptions {
  since?: string;
  /** Reading stops before the first line that is later. */
  stopAfter?: string;
  tailLines?: number;
  follow?: boolean;
  previous?: boolean | 'include';
  /** Leaves a last line without a newline for a later read, since the container may still be writing it. */
  holdsPartial?: boolean;
  signal: AbortSignal;
}

/** What a kubelet answers, in a 200, when it cannot read the log. */
export class KubeletComplaint extends HttpError {
  constructor(text: string, isPrevious: boolean) {
    // A kubelet keeps one stopped run of each container.
    const hint =
      isPrevious && text.startsWith('unable to retrieve container logs')
        ? "The node has removed the previous run's log, as it does once a later run has stopped too. Read the current log for the latest crash. "
        : '';
    super(502, `${hint}Its node says: ${text.slice(0, MAX_COMPLAINT_LENGTH)}`);
  }
}

type Reading<Result> = AsyncGenerator<LogLine[], Result>;

/** One container's lines, each exactly once, over any number of connections and restarts. */
export class ContainerLog {
  /** What `holdsPartial` last left, in case there is no later read. */
  heldPartial: LogLine | undefined;
  #isNewFileExpected = false;
  #lastGap: Bookmark | undefined;

  constructor(
    private readonly name: ContainerName,
    private readonly link: {
      open(query: URLSearchParams, signal: AbortSignal): Promise<OpenLog>;
      onGap(after: string): void;
    },
    public bookmark?: Bookmark,
  ) {}

  /** For a new pod with the name of an old one. */
  expectNewFile(): void {
    this.#isNewFileExpected = true;
  }

  /** Goes on from the bookmark. Throws if the connection breaks, after which it can be called again. */
  async *read(options: ReadOptions): Reading<void> {
    for (;;) {
      try {
        yield* this.#readOnce(options);
        return;
      } catch (error) {
        // The next request does not find the bookmark, and so reports the gap.
        if (!(error instanceof SkippedFileError)) {
          throw error;
        }
      }
    }
  }

  async *#readOnce(options: ReadOptions): Reading<void> {
    const current = { ...options, previous: options.previous === true };
    const mark = this.bookmark;
    let isJoined = !mark || this.#isNewFileExpected;
    if (options.previous === 'include') {
      isJoined = (yield* this.#previousRun(options)) || isJoined;
    }
    if (!isJoined && this.bookmark === mark) {
      if (yield* this.#run(current, 'needs bookmark')) {
        return;
      }
      // The container has restarted, or its log was rotated. Only after a restart can the rest be read.
      isJoined = !current.previous && (yield* this.#previousRun(options));
    }
    if (!isJoined && mark && mark !== this.#lastGap) {
      this.#lastGap = mark;
      this.link.onGap(mark.time);
    }
    yield* this.#run(current, 'any');
  }

  async *#previousRun(options: ReadOptions): Reading<boolean> {
    const whole = { follow: false, holdsPartial: false, previous: true };
    try {
      return yield* this.#run({ ...options, ...whole }, 'any');
    } catch (error) {
      if (statusOf(error) === 400 || error instanceof KubeletComplaint) {
        return false;
      }
      throw error;
    }
  }

  /**
   * Makes one request, and returns whether its lines continue from the bookmark. If they must and do not, it yields
   * none.
   */
  async *#run(
    options: ReadOptions,
    takes: 'needs bookmark' | 'any',
  ): Reading<boolean> {
    const { since = '', stopAfter } = options;
    const { cluster, namespace, pod, container } = this.name;
    const mark = this.bookmark;
    let isSeeking = Boolean(mark);
    let hasFoundMark = !mark;
    let [lastTime, repeat] = ['', 0];

    for await (const raws of this.#rawLines(options)) {
      const lines: LogLine[] = [];
      let latest = this.bookmark?.latest ?? '';
      let stop: 'done' | KubeletComplaint | undefined;
      for (const { time, message, cut, partial } of raws) {
        if (time === undefined) {
          stop = new KubeletComplaint(message, options.previous === true);
          break;
        }
        // Only now, since a pod that has just gone gives no line in its place.
        this.heldPartial = undefined;
        repeat = time === lastTime ? repeat + 1 : 0;
        lastTime = time;
        if (isSeeking && mark && time <= mark.latest) {
          hasFoundMark = time === mark.time && repeat === mark.repeat;
          isSeeking = !hasFoundMark;
          continue;
        }
        if (stopAfter !== undefined && time > stopAfter) {
          stop = 'done';
          break;
        }
        if (isSeeking && takes === 'needs bookmark') {
          return false;
        }
        isSeeking = false;
        if (!mark && time < since) {
          continue;
        }
        const line: LogLine = {
          time,
          cluster,
          namespace,
          pod,
          container,
          message,
        };
        if (repeat > 0 || cut || partial) {
          Object.assign(
            line,
            repeat > 0 && { repeat },
            cut && { cut },
            partial && { partial },
          );
        }
        if (partial && options.holdsPartial) {
          this.heldPartial = line;
        } else {
          lines.push(line);
          latest = time > latest ? time : latest;
        }
      }
      const last = lines.at(-1);
      if (last) {
        this.bookmark = { time: last.time, repeat: last.repeat ?? 0, latest };
        this.#isNewFileExpected = false;
        yield lines;
      }
      if (stop === 'done') {
        break;
      } else if (stop) {
        throw stop;
      }
    }
    return hasFoundMark;
  }

  async *#rawLines(options: ReadOptions): AsyncGenerator<RawLine[]> {
    const { follow, previous, tailLines, signal } = options;
    // A second earlier, for a line that was written after the bookmark's and stamped before it.
    const from = this.bookmark
      ? shiftSeconds(this.bookmark.time, -1)
      : options.since;
    const { body, isFromNode } = await this.link.open(
      new URLSearchParams({
        container: this.name.container,
        timestamps: 'true',
        ...(from && { sinceTime: wholeSeconds(from) }),
        ...(tailLines !== undefined && { tailLines: String(tailLines) }),
        ...(follow && { follow: 'true' }),
        ...(previous && { previous: 'true' }),
      }),
      signal,
    );
    const batches = splitLines(body, this.name.cluster, Boolean(follow));
    try {
      // A node's reader goes through the rotated files itself.
      yield* follow && !isFromNode
        ? followAcrossRotations(batches, () => this.#firstTimeInFile(signal))
        : batches;
    } finally {
      body.destroy();
    }
  }

  async #firstTimeInFile(signal: AbortSignal): Promise<string | undefined> {
    const query = new URLSearchParams({
      container: this.name.container,
      timestamps: 'true',
      limitBytes: String(FIRST_TIME_BYTES),
    });
    const { body } = await this.link.open(query, signal).catch(error => {
      // The pod has gone, and the rest of its stream cannot be trusted. As a broken connection, that leaves a gap.
      throw [400, 404].includes(statusOf(error))
        ? new HttpError(502, toError(error).message)
        : error;
    });
    for await (const [first] of splitLines(body, this.name.cluster, false)) {
      if (first) {
        return first.time;
      }
    }
    return undefined;
  }
}
