/**
 * The response of `GET clusters/:cluster/agent`: the state of a cluster's agent, as seen by the backend replica that
 * responds.
 */
export interface AgentStatus {
  /** Whether the agent is connected. An `unenrolled` or `revoked` agent needs a token before it can connect. */
  state: 'connected' | 'disconnected' | 'unenrolled' | 'revoked';
  /** How many replicas of the agent are connected. */
  agents: number;
  /** The version that the agent reported. */
  version?: string;
  /** When the agent was last heard from. */
  lastContact?: string;
  /** The fingerprint of the agent's public key, and when the key came into use. */
  key?: { fingerprint: string; since: string };
  /** When the enrolment token expires, if there is an unused one. */
  tokenExpiresAt?: string;
  /** Whether the user may mint a token and revoke the agent's key. */
  mayManage: boolean;
}

/**
 * The response of `POST clusters/:cluster/agent/token`: a single-use token that enrols an agent. The token is returned
 * only once, because Periscope stores only its hash.
 */
export interface AgentToken {
  token: string;
  expiresAt: string;
  /** A POSIX shell command that installs the agent with this token. */
  command: string;
}
