import { ChangeDetails } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';

/** A call to the Kubernetes API, as a feature asks for it. It has no way to name a header or an identity. */
export interface ApiCall {
  method: string;
  /** Percent-encoded, and without the query. */
  path: string;
  query?: URLSearchParams;
  body?: Buffer;
  contentType?: string;
  accept?: string;
  acceptEncoding?: string;
  /** Aborts the call. A recorded call still waits for its answer, so that its record has the true outcome. */
  signal?: AbortSignal;
  /** Stops further attempts in place of `signal`, and lets the one that is under way finish. */
  retrySignal?: AbortSignal;
  /** For a call with a short deadline: no attempt starts later than this after the first. */
  retryWithinMs?: number;
  /** For the record: the verb, where a feature has a better word than Kubernetes' own. */
  action?: string;
  details?: ChangeDetails;
  /**
   * The answer goes to the user as it is, so any Secret in it is revealed, and the client does its own retries. Only
   * `Gateway.send` sets it.
   */
  isRelayed?: boolean;
  /** It may stay open for minutes, and shares a connection with others like it. */
  isWatch?: boolean;
  /** Sends it to this node's log reader, through the cluster's agent. Only `LogReader` may set it. */
  node?: string;
  /** For the record: the service that the client says the call is about. */
  entityHint?: string;
}

export interface ApiAnswer {
  status: number;
  headers: Record<string, string[] | undefined>;
  body: Readable;
  /** The content of `body`, if it has already been read whole. A caller that uses this need not end `body`. */
  bytes?: Buffer;
}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

/** Asks for rows as kubectl prints them. */
export const AS_TABLE = 'application/json;as=Table;g=meta.k8s.io;v=v1';
