import { freePort } from '@periscope/sandbox';
import { once } from 'node:events';
import { connect, createServer, Socket } from 'node:net';

export interface Balancer {
  port: number;
  /** The connections that are open pass nothing more, and are not closed either. */
  silence(): void;
  stop(): void;
}

/** Gives each new connection to the next of some ports on loopback. */
export async function startBalancer(ports: number[]): Promise<Balancer> {
  const sockets = new Set<Socket>();
  const silenced = new WeakSet<Socket>();
  let turn = 0;
  const server = createServer(client => {
    const replica = connect(ports[turn++ % ports.length], '127.0.0.1');
    for (const [from, to] of [
      [client, replica],
      [replica, client],
    ]) {
      sockets.add(from);
      from
        .setNoDelay()
        .on('error', () => {})
        .on('close', () => silenced.has(from) || to.destroy())
        .pipe(to);
    }
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port,
    silence() {
      for (const socket of sockets) {
        silenced.add(socket.unpipe());
      }
    },
    stop() {
      server.close();
      sockets.forEach(socket => socket.destroy());
    },
  };
}
