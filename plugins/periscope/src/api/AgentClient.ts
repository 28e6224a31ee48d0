import { AgentStatus, AgentToken } from '@periscope/plugin-periscope-common';

type Request = <T>(path: string, init: RequestInit) => Promise<T>;

/** The routes of a cluster's agent. */
export class AgentClient {
  constructor(private readonly request: Request) {}

  status(cluster: string, signal?: AbortSignal): Promise<AgentStatus> {
    return this.request(pathOf(cluster), { signal });
  }

  mintToken(cluster: string): Promise<AgentToken> {
    return this.request(`${pathOf(cluster)}/token`, { method: 'POST' });
  }

  revoke(cluster: string): Promise<AgentStatus> {
    return this.request(`${pathOf(cluster)}/revoke`, { method: 'POST' });
  }
}

function pathOf(cluster: string): string {
  return `clusters/${encodeURIComponent(cluster)}/agent`;
}
