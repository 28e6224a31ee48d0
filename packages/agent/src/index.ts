/**
 * What the agent shares with the backend: the tunnel's protocol, and connections to an API server.
 * The program itself is `periscope-agent`.
 *
 * @packageDocumentation
 */

export {
  CallError,
  type WatchAnswer,
  WatchPool,
  whenConnected,
  distinctHeaders,
} from '@internal/periscope-connections';
export {
  AGENT_PATH,
  type Challenge,
  CLOSE_CODES,
  type Hello,
  hello,
  isProved,
  readMessage,
  type Replicas,
  sayHello,
  type Welcome,
} from './protocol/handshake';
export {
  Link,
  LINK_OPTIONS,
  MAX_CALLS_A_TUNNEL,
  SESSION_OPTIONS,
  WINDOW_BYTES,
} from './protocol/Link';
export { AGENT_REFUSAL, TUNNEL_HEADERS } from './protocol/headers';
export type { LogStatus } from './nodeLogs/protocol';
export { AGENT_VERSION } from './version';
