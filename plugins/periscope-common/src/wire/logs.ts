/** Times here are in UTC with nine digits, so that they sort as text. A JavaScript date would lose six of them. */
export interface LogLine {
  time: string;
  cluster: string;
  namespace: string;
  pod: string;
  container: string;
  message: string;
  /** How many lines of this container came just before it with the very same time. */
  repeat?: number;
  /** It was longer than 1 MiB, and this is its beginning. */
  cut?: true;
  /** It has no final newline, so more of it may yet be written. */
  partial?: true;
  /** Where the search matches, as offsets in the message without its colour codes. */
  matches?: Array<[number, number]>;
}

/** A container, and how its log is being read. */
export interface LogSource extends Pick<
  LogLine,
  'cluster' | 'namespace' | 'pod' | 'container'
> {
  node?: string;
  isInit: boolean;
  state: 'waiting' | 'running' | 'ended' | 'gone';
  restarts: number;
  /** False if the filters leave it out. */
  isRead: boolean;
  /** Of the last line that was read, whether or not the search matched it. */
  lastTime?: string;
  /** If it is read on its node: the size of its run's files there, and the time of their last line. */
  onNode?: { bytes: number; lastTime?: string };
  failure?: string;
}

export type LogNotice =
  /** `gap`: lines may be missing. `error`: a container or a cluster is not being read. */
  | ({ notice: 'gap' | 'error'; text: string } & Partial<
      Pick<LogLine, 'time' | 'cluster' | 'namespace' | 'pod' | 'container'>
    >)
  | { notice: 'heartbeat' }
  /** The rest are only for `POST logs` and the `live` socket. */
  | {
      notice: 'sources';
      sources: LogSource[];
      /** Why containers may be missing from them now. */
      problems: string[];
    }
  /** What was there at the start has been sent. `hasMore`: `head` or `tail` may have left lines out. */
  | { notice: 'ready'; hasMore: boolean };

export type LogEvent = LogLine | LogNotice;

/** A service's pods; or those of a namespace, a selector or a workload such as `Deployment/web`. */
export type LogSubject =
  | { entityRef: string }
  | {
      cluster: string;
      namespace: string;
      selector?: string;
      workload?: string;
    };

/** One line's place among all others. */
export interface LogPlace {
  time: string;
  /** Its `logSourceKey`. */
  source: string;
  repeat: number;
}

export interface LogQuery {
  cluster?: string;
  pod?: string;
  container?: string;
  node?: string;
  grep?: string;
  regex?: boolean;
  ignoreCase?: boolean;
  since?: string;
  until?: string;
  /** Of the merged lines that match. */
  head?: number;
  tail?: number;
  follow?: boolean;
  /** Each container's run before its last restart: only that, or that too. */
  previous?: boolean | 'include';
  /** For scrolling back, with `tail`. */
  before?: LogPlace;
  /** The last line that the client has of each container. The others begin at `since`. */
  resume?: LogPlace[];
}

export const MAX_LOG_LINES_A_PAGE = 10_000;

/** The kinds that a subject's `workload` may name, each with its API group. */
export const LOG_WORKLOADS: Record<string, string> = {
  Deployment: 'apps',
  StatefulSet: 'apps',
  DaemonSet: 'apps',
  ReplicaSet: 'apps',
  Job: 'batch',
};

export function hasLogs({
  apiGroup = '',
  kind,
}: {
  apiGroup?: string;
  kind: string;
}): boolean {
  return apiGroup === (kind === 'Pod' ? '' : LOG_WORKLOADS[kind]);
}

export function isLogLine(event: LogEvent): event is LogLine {
  return !('notice' in event);
}

export function logSourceKey({
  cluster,
  namespace,
  pod,
  container,
}: Pick<LogLine, 'cluster' | 'namespace' | 'pod' | 'container'>): string {
  return `${cluster}/${namespace}/${pod}/${container}`;
}

export function logPlaceOf(line: LogLine): LogPlace {
  return {
    time: line.time,
    source: logSourceKey(line),
    repeat: line.repeat ?? 0,
  };
}

/** The one order of lines, in the backend and in the browser. */
export function compareLogPlaces(a: LogPlace, b: LogPlace): number {
  if (a.time !== b.time) {
    return a.time < b.time ? -1 : 1;
  }
  if (a.source !== b.source) {
    return a.source < b.source ? -1 : 1;
  }
  return a.repeat - b.repeat;
}

export function compareLogLines(a: LogLine, b: LogLine): number {
  if (a.time !== b.time) {
    return a.time < b.time ? -1 : 1;
  }
  return compareLogPlaces(logPlaceOf(a), logPlaceOf(b));
}
