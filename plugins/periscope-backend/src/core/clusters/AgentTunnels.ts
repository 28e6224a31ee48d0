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
  /** After this, the tunnel is used only if there is no other, and is closed once its calls end. */
  retire(): void;
  cut(): void;
}

export interface AgentTunnels {
  adopt(socket: WebSocket, agent: AdmittedAgent): void;
  /** The tunnels of one cluster, or of all clusters. */
  held(cluster?: string): HeldTunnel[];
}
