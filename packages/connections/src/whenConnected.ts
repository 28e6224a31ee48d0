import { ClientRequest } from 'node:http';

export const CONNECT_TIMEOUT_MS = 5000;

/**
 * Calls `connected` once an HTTPS request has a connection, before which the server cannot have received anything.
 * Fails a request that gets no connection in time.
 */
export function whenConnected(
  outgoing: ClientRequest,
  connected: () => void,
): void {
  outgoing.once('socket', socket => {
    if (outgoing.reusedSocket) {
      connected();
      return;
    }
    const timer = setTimeout(
      () => outgoing.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })),
      CONNECT_TIMEOUT_MS,
    );
    socket.once('close', () => clearTimeout(timer));
    socket.once('secureConnect', () => {
      clearTimeout(timer);
      // A stream may be quiet for minutes; this is how a dead server is noticed.
      socket.setKeepAlive(true, 15_000);
      connected();
    });
  });
}
