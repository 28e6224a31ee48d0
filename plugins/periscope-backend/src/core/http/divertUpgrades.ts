import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { IncomingMessage, Server, ServerResponse } from 'node:http';

/** Node publishes each accepted connection here, before it reads from it. Backstage gives plugins no other way to its server. */
const CONNECTIONS = 'net.server.socket';

/**
 * Keeps the upgrades for some paths going to Express. Once any plugin listens for `upgrade`, Node sends every upgrade
 * to the listeners alone. The signals plugin's would leave Periscope's unanswered, and the Kubernetes plugin's proxy
 * would forward them. No other request or upgrade is touched.
 *
 * Returns a function that ends this, except on the server that it is given. Clients dial again while that one stops,
 * and a handshake that is left unanswered would keep it from stopping.
 */
export function divertUpgrades(
  paths: ReadonlySet<string>,
): (except: unknown) => void {
  const wrapped = new WeakSet<Server>();
  let applies = (_: Server): boolean => true;

  function onConnection(message: unknown): void {
    const { server } = (message as { socket: { server?: Server } }).socket;
    if (!server?.listenerCount('request') || wrapped.has(server)) {
      return;
    }
    wrapped.add(server);
    const emit: (event: string, ...args: unknown[]) => boolean =
      server.emit.bind(server);
    server.emit = (event: string, ...args: unknown[]): boolean => {
      const [request, , head] = args as [IncomingMessage, unknown, Buffer];
      return event === 'upgrade' &&
        applies(server) &&
        paths.has(request.url?.split('?')[0] ?? '')
        ? emit('request', request, responseTo(request, head))
        : emit(event, ...args);
    };
  }

  subscribe(CONNECTIONS, onConnection);
  return except => {
    applies = server => server === except;
    unsubscribe(CONNECTIONS, onConnection);
  };
}

/** A response object for the middleware before the route, which may answer 429 or 503. */
function responseTo(request: IncomingMessage, head: Buffer): ServerResponse {
  const { socket } = request;
  socket.on('error', () => socket.destroy());
  if (head.length > 0) {
    socket.unshift(head);
  }
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  return response.once('finish', () => socket.destroySoon());
}
