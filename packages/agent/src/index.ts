/**
 * What the two ends of a tunnel share. The program itself is `periscope-agent`.
 *
 * @packageDocumentation
 */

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
  SESSION_OPTIONS,
  WINDOW_BYTES,
} from './protocol/Link';
export { AGENT_REFUSAL, TUNNEL_HEADERS } from './protocol/headers';
export type { LogStatus } from './nodeLogs/protocol';
export { AGENT_VERSION } from './version';
