/** The name in a reader's certificate. */
export const READER_NAME = 'periscope-node-logs';

/** Returns the audience of a reader's tokens. It names the node, so root on one node cannot use a token on another. */
export function readerAudience(node: string | undefined): string {
  return node ? `${READER_NAME}/${node}` : READER_NAME;
}

/** A status line that a reader sends between log lines, after a `#`: once at the start, then every two seconds. */
export interface LogStatus {
  /** The size of the run's files on disk. */
  bytes: number;
  lastTime?: string;
  /** While following: every line that was written until this long after the request has been sent. */
  caughtUpMs?: number;
  /** While following, in base64: the line that waits for its newline, in case the container has stopped. */
  unfinished?: string;
}
