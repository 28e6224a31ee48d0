import dns from 'node:dns';
import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { AddressInfo, connect, createServer, Server, Socket } from 'node:net';
import { pipeline } from 'node:stream';

/** A server's name that is not loopback's, since loopback never goes through the environment's proxy. */
export const PROXIED_HOST = 'api.cluster.test';

/** Makes `PROXIED_HOST` resolve to loopback in this process, without asking any name server. */
export function resolveProxiedHost(): { mockRestore(): void } {
  const { lookup } = dns;
  return jest
    .spyOn(dns, 'lookup')
    .mockImplementation((host, ...rest) =>
      lookup(host === PROXIED_HOST ? '127.0.0.1' : host, ...rest),
    );
}

interface Options {
  /** The `user:password` that it requires. */
  login?: string;
  /** Makes it an https:// proxy. */
  tls?: { cert: string; key: string };
  socks?: boolean;
}

/** A CONNECT or SOCKS5 proxy on loopback. Whatever host it is asked for, it connects to that port on loopback. */
export class TestProxy {
  static async start(options: Options = {}): Promise<TestProxy> {
    const proxy = new TestProxy(options);
    await once(proxy.#server.listen(0, '127.0.0.1'), 'listening');
    return proxy;
  }

  /** The `host:port` of each connection that it has made. */
  readonly connections: string[] = [];
  /** What it answers CONNECT with. */
  status = 200;
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();

  private constructor(private readonly options: Options) {
    const { tls, socks } = options;
    if (socks) {
      this.#server = createServer(client =>
        this.#socks(client).catch(() => client.destroy()),
      );
    } else {
      this.#server = tls ? https.createServer(tls) : http.createServer();
      this.#server.on('connect', (request, client) =>
        this.#connect(request, client),
      );
    }
    this.#server.on('connection', socket =>
      this.#sockets.add(socket.on('error', () => {})),
    );
  }

  /** `login` is as it stands in the URL. */
  url(login?: string): string {
    const { tls, socks } = this.options;
    const scheme = (socks && 'socks5') || (tls && 'https') || 'http';
    const { port } = this.#server.address() as AddressInfo;
    return `${scheme}://${login ? `${login}@` : ''}127.0.0.1:${port}`;
  }

  /** Breaks every connection, and goes on serving. */
  cut(): void {
    this.#sockets.forEach(socket => socket.destroy());
  }

  stop(): void {
    this.#server.close();
    this.cut();
  }

  #connect({ url = '', headers }: http.IncomingMessage, client: Socket): void {
    const { login } = this.options;
    const status =
      login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`
        ? 407
        : this.status;
    client.on('error', () => {}).write(`HTTP/1.1 ${status} Whatever\r\n\r\n`);
    if (status === 200) {
      this.#join(client, url);
    } else {
      client.end();
    }
  }

  async #socks(client: Socket): Promise<void> {
    const next = async (): Promise<Buffer> => (await once(client, 'data'))[0];
    await next();
    client.write(Buffer.of(5, this.options.login ? 2 : 0));
    if (this.options.login) {
      const given = await next();
      const end = 2 + given[1];
      const login = `${given.subarray(2, end)}:${given.subarray(end + 1)}`;
      client.write(Buffer.of(1, login === this.options.login ? 0 : 1));
    }
    const request = await next();
    const host =
      request[3] === 1
        ? request.subarray(4, 8).join('.')
        : request.subarray(5, -2);
    client.write(Buffer.of(5, 0, 0, 1, 127, 0, 0, 1, 0, 0));
    this.#join(client, `${host}:${request.readUInt16BE(request.length - 2)}`);
  }

  #join(client: Socket, authority: string): void {
    this.connections.push(authority);
    const server = connect(Number(authority.split(':').at(-1)), '127.0.0.1');
    this.#sockets.add(server);
    pipeline(client, server, client, () => server.destroy());
  }
}
