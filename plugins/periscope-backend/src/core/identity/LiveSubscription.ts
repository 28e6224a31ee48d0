import { LiveMessage } from '@periscope/plugin-periscope-common';
import { Caller } from './Callers';

/** What a feature gets of the `live` socket. */
export interface LiveLink {
  /** The client's number for the subscription. */
  id: number;
  /** As of the socket's newest token. */
  caller(): Caller;
  /** Says that there are messages to take. */
  onChange(): void;
}

/** What a feature puts on the `live` socket. Its messages are taken only as fast as the client reads. */
export interface LiveSubscription {
  /** The number of items that both ends process for each change, if that number can grow. */
  readonly itemCount?: number;
  /** Called at the start, and again whenever the user's token and groups have been read anew. */
  check(): Promise<void>;
  takeMessages(): LiveMessage[];
  close(): void;
}

/** Handlers by the `type` of a request. Each gets the rest of the request, and throws if that is malformed. */
export type LiveTopics = Record<
  string,
  (request: object, link: LiveLink) => LiveSubscription
>;
