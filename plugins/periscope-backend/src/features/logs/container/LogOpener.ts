import { LogStatus } from '@periscope/agent';
import { LogQuery, LogSource } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { NodeRequest } from '../../../core/gateway';
import { Container } from '../pods/containersOf';
import { nodeLines } from './nodeLines';

/** After this many consecutive streams break early, a container's log is read through the API instead. */
const MAX_EARLY_BREAKS = 2;
const EARLY_MS = 30_000;

export interface OpenLog {
  body: Readable;
  isFromNode: boolean;
}

export interface LogLink {
  open(
    query: URLSearchParams,
    signal: AbortSignal,
    onNode?: NodeRequest,
  ): Promise<OpenLog>;
  search: Pick<LogQuery, 'grep' | 'regex' | 'ignoreCase'>;
}

export function runOf({ podUid, restarts, state }: Container): string {
  return `${podUid} ${restarts} ${state}`;
}

/** Opens a container's log on its node if it can, and through the API otherwise. Either way it has the kubelet's format. */
export class LogOpener {
  onNode: LogSource['onNode'];
  #earlyBreaks = 0;

  constructor(
    private readonly link: LogLink,
    private readonly container: () => Container,
  ) {}

  async open(query: URLSearchParams, signal: AbortSignal): Promise<OpenLog> {
    const askedMs = performance.now();
    const run = runOf(this.container());
    const { body, isFromNode } = await this.link.open(
      query,
      signal,
      this.#nodeRequest(query),
    );
    if (!isFromNode) {
      this.onNode = undefined;
      return { body, isFromNode };
    }

    // Files do not say that a container has stopped. Its pod does, and then the reader must have caught up with that.
    let stoppedMs = Infinity;
    const isOver = ({ bytes, lastTime, caughtUpMs }: LogStatus): boolean => {
      this.onNode = { bytes, lastTime };
      if (runOf(this.container()) !== run) {
        stoppedMs = Math.min(stoppedMs, performance.now());
      }
      return caughtUpMs !== undefined && askedMs + caughtUpMs >= stoppedMs;
    };
    const lines = Readable.from(nodeLines(body, isOver))
      .once('end', () => (this.#earlyBreaks = 0))
      .once('error', error => {
        // The stream is also aborted when its consumer stops reading.
        if (!signal.aborted && error.name !== 'AbortError') {
          const isEarly = performance.now() - askedMs < EARLY_MS;
          this.#earlyBreaks = isEarly ? this.#earlyBreaks + 1 : 0;
        }
      })
      .once('close', () => body.destroy());
    return { body: lines, isFromNode };
  }

  #nodeRequest(asked: URLSearchParams): NodeRequest | undefined {
    const { node, state, restarts, hasPrevious, files } = this.container();
    const isPrevious = asked.has('previous');
    if (
      !node ||
      // That is a question about the kubelet's current file.
      asked.has('limitBytes') ||
      (isPrevious && !hasPrevious) ||
      this.#earlyBreaks >= MAX_EARLY_BREAKS
    ) {
      return undefined;
    }
    const query = new URLSearchParams(asked);
    query.set('uid', files.uid);
    query.set('run', String(isPrevious ? files.previousRun : restarts));
    if (isPrevious || state !== 'running') {
      query.delete('follow');
    }
    const { grep, regex = false, ignoreCase = false } = this.link.search;
    // Half of a surrogate pair cannot be written in a URL.
    if (grep && !/\p{Surrogate}/u.test(grep)) {
      query.set('grep', grep);
      query.set('regex', String(regex));
      query.set('ignoreCase', String(ignoreCase));
    }
    return { node, query };
  }
}
