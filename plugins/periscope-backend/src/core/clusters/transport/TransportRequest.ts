import { Readable } from 'node:stream';
import { WebSocket } from 'ws';

export interface TransportRequest {
  method: string;
  /** The path and the query, already encoded. */
  target: string;
  /** An array is sent as one line for each value. */
  headers: Record<string, string | string[]>;
  body?: Buffer;
  /** Whether sending the call twice would do no harm. */
  repeatable: boolean;
  /** A GET that stays open. */
  isWatch?: boolean;
  /** Behind an agent only: the call is for this node's log reader, and not for the API server. */
  node?: string;
  /** Ends the call, and the answer's body if it has begun. */
  signal: AbortSignal;
}

export interface TransportResponse {
  status: number;
  headers: Record<string, string[] | undefined>;
  body: Readable;
}

export interface UpgradeRequest extends Pick<
  TransportRequest,
  'target' | 'headers' | 'signal'
> {
  /** The one subprotocol to offer. */
  protocol: string;
}

/**
 * The socket is paused, so that no message is lost before a listener is added. Any other answer means that the upgrade
 * failed.
 */
export type UpgradeResponse =
  TransportResponse | { status: 101; socket: WebSocket };
