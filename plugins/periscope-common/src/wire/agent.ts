/** `GET clusters/:cluster/agent`, as the replica that answers sees it. */
export interface AgentStatus {
  state: 'connected' | 'disconnected' | 'unenrolled' | 'revoked';
  /** How many of the agent's own replicas are connected. */
  agents: number;
  version?: string;
  lastContact?: string;
  key?: { fingerprint: string; since: string };
  /** While a token waits to be used. */
  tokenExpiresAt?: string;
  /** Whether the user may mint a token, and revoke. */
  mayManage: boolean;
}

/** `POST clusters/:cluster/agent/token`. It is given once: only its hash is kept. */
export interface AgentToken {
  token: string;
  expiresAt: string;
  /** Installs the agent with this token, for a POSIX shell. */
  command: string;
}
