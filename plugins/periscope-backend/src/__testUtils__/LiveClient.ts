import { mockCredentials } from '@backstage/backend-test-utils';
import {
  ClusterWorkloads,
  itemId,
  LIVE_PROTOCOL,
  LiveMessage,
  UsageByPod,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { TestPortal } from './TestPortal';

export const tokenOf = (name: string): string =>
  mockCredentials.user.token(`user:default/${name}`);

/** A client of the `live` socket that keeps what a page would show. */
export class LiveClient {
  static async open(
    portal: TestPortal,
    token: string,
    entityRef?: string,
  ): Promise<LiveClient> {
    const client = new LiveClient(
      new WebSocket(
        `ws://127.0.0.1:${portal.port}/api/periscope/live`,
        [LIVE_PROTOCOL],
        { headers: { authorization: `Bearer ${token}` } },
      ),
    );
    await once(client.socket, 'open');
    if (entityRef) {
      client.send({ type: 'workloads', id: 1, entityRef });
    }
    return client;
  }

  readonly messages: LiveMessage[] = [];
  readonly clusters = new Map<string, ClusterWorkloads>();
  /** The last that any cluster sent. */
  usage: UsageByPod | undefined;
  readonly closed: Promise<number>;

  private constructor(readonly socket: WebSocket) {
    this.closed = new Promise(resolve => socket.once('close', resolve));
    socket.on('message', data => this.#receive(JSON.parse(String(data))));
  }

  send(request: object): void {
    this.socket.send(JSON.stringify(request));
  }

  /** Resolves once the cluster `test` shows what is wanted. */
  async until(
    what: string,
    test: (cluster: ClusterWorkloads) => unknown,
  ): Promise<ClusterWorkloads> {
    await waitFor(
      what,
      async () => this.clusters.has('test') && test(this.clusters.get('test')!),
    );
    return this.clusters.get('test')!;
  }

  #receive(message: LiveMessage): void {
    this.messages.push(message);
    if (message.type === 'cluster') {
      const { cluster, removed, usage } = message;
      this.usage = usage ?? this.usage;
      const all = [
        ...(this.clusters.get(cluster.name)?.items ?? []),
        ...cluster.items,
      ];
      const items = new Map<string, WorkloadItem>(
        all.map(item => [itemId(item), item]),
      );
      removed.forEach(id => items.delete(id));
      this.clusters.set(cluster.name, {
        ...cluster,
        items: [...items.values()],
      });
    } else if (message.type === 'service' || message.type === 'error') {
      this.clusters.clear();
    }
  }
}
