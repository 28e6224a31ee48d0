import { AgentStatus, AgentToken } from '@periscope/plugin-periscope-common';
import { Backend } from '../Backend';
import { clusterPath } from '../paths';

export class AgentClient {
  constructor(private readonly backend: Backend) {}

  status(cluster: string, signal?: AbortSignal): Promise<AgentStatus> {
    return this.backend.get(clusterPath('agent', { cluster }), signal);
  }

  mintToken(cluster: string): Promise<AgentToken> {
    return this.backend.post(clusterPath('agent/token', { cluster }));
  }

  revoke(cluster: string): Promise<AgentStatus> {
    return this.backend.post(clusterPath('agent/revoke', { cluster }));
  }
}
