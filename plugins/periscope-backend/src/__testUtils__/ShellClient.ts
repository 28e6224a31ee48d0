import { AuditRecord, ShellMessage } from '@periscope/plugin-periscope-common';
import { waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { ClientOptions, WebSocket } from 'ws';
import { tokenOf } from './LiveClient';
import { TestPortal } from './TestPortal';

export function execPath(
  command: string[],
  options: Record<string, string> = {},
  pod = 'web',
): string {
  const query = new URLSearchParams({
    stdin: 'true',
    stdout: 'true',
    ...options,
  });
  command.forEach(word => query.append('command', word));
  return `/api/v1/namespaces/shop/pods/${pod}/exec?${query}`;
}

/** A client of the `upgrade` socket, with control messages, on the cluster `test`. */
export class ShellClient {
  static socket(
    portal: TestPortal,
    as: string,
    query: Record<string, string>,
    headers: ClientOptions['headers'] = {},
  ): WebSocket {
    return new WebSocket(
      `ws://127.0.0.1:${portal.port}/api/periscope/upgrade?${new URLSearchParams({ cluster: 'test', ...query })}`,
      ['v5.channel.k8s.io', 'v4.channel.k8s.io'],
      { headers: { authorization: `Bearer ${tokenOf(as)}`, ...headers } },
    );
  }

  /** Resolves once the shell is opened or denied. */
  static async open(
    portal: TestPortal,
    as: string,
    path: string,
    headers?: ClientOptions['headers'],
  ): Promise<ShellClient> {
    const client = new ShellClient(
      portal,
      ShellClient.socket(portal, as, { path, control: 'true' }, headers),
    );
    await once(client.socket, 'message');
    return client;
  }

  readonly messages: ShellMessage[] = [];
  /** By channel. */
  readonly received = ['', '', '', ''];
  readonly closed: Promise<number>;

  private constructor(
    private readonly portal: TestPortal,
    readonly socket: WebSocket,
  ) {
    this.closed = new Promise(resolve => socket.once('close', resolve));
    socket.on('message', (data: Buffer, isBinary) => {
      if (isBinary) {
        this.received[data[0]] += data.subarray(1);
      } else {
        this.messages.push(JSON.parse(String(data)));
      }
    });
  }

  get id(): string {
    const [first] = this.messages;
    if (first.type !== 'opened') {
      throw new Error(`Not opened: ${JSON.stringify(first)}`);
    }
    return first.requestId;
  }

  write(text: string | Buffer, channel = 0): void {
    this.socket.send(Buffer.concat([Buffer.of(channel), Buffer.from(text)]));
  }

  control(request: object): void {
    this.socket.send(JSON.stringify(request));
  }

  async sees(text: string): Promise<void> {
    await waitFor(`the output ${text}`, () => this.received[1].includes(text), {
      timeoutMs: 20_000,
    });
  }

  /** The opening record and the closing one, once both are whole. */
  async records(portal: TestPortal = this.portal): Promise<AuditRecord[]> {
    return waitFor(
      'the closing record',
      async () => {
        const records = await portal.records(`requestId=${this.id}`);
        return records.filter(({ outcome }) => outcome !== 'pending').length ===
          2
          ? records.reverse()
          : undefined;
      },
      { timeoutMs: 20_000 },
    );
  }
}
