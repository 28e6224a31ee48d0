/** The name in a reader's certificate, and the audience of the tokens that it takes. */
export const READER_NAME = 'periscope-node-logs';

/** Comes between a log's lines, after a `#`: first of all, and then every two seconds. */
export interface LogStatus {
  /** Of the run's files, on disk. */
  bytes: number;
  lastTime?: string;
  /** While following: every line that was written until this long after the request has been sent. */
  caughtUpMs?: number;
  /** While following, in base64: the line that waits for its newline, in case the container has stopped. */
  unfinished?: string;
}
