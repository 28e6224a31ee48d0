/** One line of a container's log, as sent by the log routes and the `live` WebSocket. */
export interface LogLine {
  /**
   * The time in UTC with nine fractional digits, so that times sort as text. A JavaScript `Date` would lose six of the
   * digits.
   */
  time: string;
  cluster: string;
  namespace: string;
  pod: string;
  container: string;
  message: string;
  /** How many lines of this container came directly before this one with exactly the same time. */
  repeat?: number;
  /** Set if the line was longer than 1 MiB, and `message` is only its beginning. */
  cut?: true;
  /** Set if the line has no final newline, so the container may still add to it. */
  partial?: true;
  /** The start and end offsets of each search match, in the message without its terminal escape codes. */
  matches?: Array<[number, number]>;
}

/** A container and the state of reading its log, as listed by a `sources` notice. */
export interface LogSource extends Pick<
  LogLine,
  'cluster' | 'namespace' | 'pod' | 'container'
> {
  /** The node that runs the pod. */
  node?: string;
  /** Whether this is an init container. */
  isInit: boolean;
  state: 'waiting' | 'running' | 'ended' | 'gone';
  /** The container's restart count. */
  restarts: number;
  /** Whether the container's log is read. False if the query's filters exclude it. */
  isRead: boolean;
  /** The time of the last line that was read, whether or not the search matched it. */
  lastTime?: string;
  /** If the log is read on the pod's node: the size of the run's files there, and the time of their last line. */
  onNode?: { bytes: number; lastTime?: string };
  /** Why the log cannot be read. */
  failure?: string;
}

/** An event in a log stream that is not a log line, such as an error or a heartbeat. */
export type LogNotice =
  /** `gap`: lines may be missing. `error`: a container or a cluster is not being read. */
  | ({ notice: 'gap' | 'error'; text: string } & Partial<
      Pick<LogLine, 'time' | 'cluster' | 'namespace' | 'pod' | 'container'>
    >)
  /** No container had any line, and `text` says why that may be. */
  | { notice: 'empty'; text: string }
  | { notice: 'heartbeat' }
  /** This notice and `ready` are sent only by `POST logs` and the `live` WebSocket. */
  | {
      notice: 'sources';
      sources: LogSource[];
      /** The reasons why containers may currently be missing from `sources`. */
      problems: string[];
    }
  /**
   * The lines that existed at the start have been sent. `hasMore` means that `head` or `tail` may have omitted some.
   */
  | { notice: 'ready'; hasMore: boolean };

/** One event of a log stream: a log line or a notice. The log routes send one on each line of NDJSON. */
export type LogEvent = LogLine | LogNotice;

/**
 * The pods whose logs `POST logs` or the `live` WebSocket reads: those of a service, or those in a namespace,
 * optionally narrowed by a label selector or a workload such as `Deployment/web`.
 */
export type LogSubject =
  | { entityRef: string }
  | {
      cluster: string;
      namespace: string;
      selector?: string;
      workload?: string;
    };

/** The position of one line in a merged log, used to page and to resume. */
export interface LogPlace {
  time: string;
  /** The line's container, in the form that `logSourceKey` returns. */
  source: string;
  /** The line's `repeat`, or 0 if it has none. */
  repeat: number;
}

/** The filters and the range of a log request to `POST logs` or the `live` WebSocket. */
export interface LogQuery {
  cluster?: string;
  pod?: string;
  container?: string;
  /** Reads only pods on this node. */
  node?: string;
  /** Returns only lines that contain this text. */
  grep?: string;
  /** Treats `grep` as an RE2 regular expression. */
  regex?: boolean;
  ignoreCase?: boolean;
  /** The start of the time range, inclusive. */
  since?: string;
  /** The end of the time range, inclusive. */
  until?: string;
  /** Returns only this many matching lines from the start of the merged log. */
  head?: number;
  /** Returns only this many matching lines from the end of the merged log. */
  tail?: number;
  /** Continues with new lines as they are written. */
  follow?: boolean;
  /** With `true`, reads each container's run before its last restart. With `include`, reads the current run too. */
  previous?: boolean | 'include';
  /** Returns only lines before this position. Use it with `tail` to scroll back. */
  before?: LogPlace;
  /** The last line that the client has of each container. Other containers are read from `since`. */
  resume?: LogPlace[];
}

/** The maximum of `head` and `tail` in a log query. */
export const MAX_LOG_LINES_A_PAGE = 10_000;

/** The kinds that a log subject's `workload` may name, each mapped to its API group. */
export const LOG_WORKLOADS: Record<string, string> = {
  Deployment: 'apps',
  StatefulSet: 'apps',
  DaemonSet: 'apps',
  ReplicaSet: 'apps',
  Job: 'batch',
};

/**
 * Returns whether logs can be requested for objects of this kind: a pod, or one of `LOG_WORKLOADS`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function hasLogs({
  apiGroup = '',
  kind,
}: {
  apiGroup?: string;
  kind: string;
}): boolean {
  return apiGroup === (kind === 'Pod' ? '' : LOG_WORKLOADS[kind]);
}

/** Returns whether a log event is a log line rather than a notice. */
export function isLogLine(event: LogEvent): event is LogLine {
  return !('notice' in event);
}

/** Returns the key that identifies a container in a merged log: `cluster/namespace/pod/container`. */
export function logSourceKey({
  cluster,
  namespace,
  pod,
  container,
}: Pick<LogLine, 'cluster' | 'namespace' | 'pod' | 'container'>): string {
  return `${cluster}/${namespace}/${pod}/${container}`;
}

/** Returns a line's position in a merged log, for a query's `before` or `resume`. */
export function logPlaceOf(line: LogLine): LogPlace {
  return {
    time: line.time,
    source: logSourceKey(line),
    repeat: line.repeat ?? 0,
  };
}

/**
 * Compares two log positions by time, then container, then `repeat`. The backend and the browser both use this order.
 */
export function compareLogPlaces(a: LogPlace, b: LogPlace): number {
  if (a.time !== b.time) {
    return a.time < b.time ? -1 : 1;
  }
  if (a.source !== b.source) {
    return a.source < b.source ? -1 : 1;
  }
  return a.repeat - b.repeat;
}

/** Compares two log lines in the order of `compareLogPlaces`. */
export function compareLogLines(a: LogLine, b: LogLine): number {
  if (a.time !== b.time) {
    return a.time < b.time ? -1 : 1;
  }
  return compareLogPlaces(logPlaceOf(a), logPlaceOf(b));
}
