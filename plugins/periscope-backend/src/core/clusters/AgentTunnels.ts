import { WebSocket } from 'ws';

/** An agent that has proved its key. */
export interface AdmittedAgent {
  /** In lower case. */
  cluster: string;
  enrolment: string;
  key: string;
  version: string;
  instance: string;
}

/** A tunnel as its keeper sees it, with no way to send a call down it. */
export interface HeldTunnel {
  readonly agent: AdmittedAgent;
  readonly heardAt: number;
  /** Sends a message beside the calls. */
  tell(message: object): void;
  /** From now on it is used only for want of another, and closed once its calls are over. */
  retire(): void;
  cut(): void;
}

export interface AgentTunnels {
  adopt(socket: WebSocket, agent: AdmittedAgent): void;
  /** Those of one cluster, or of all. */
  held(cluster?: string): HeldTunnel[];
}
