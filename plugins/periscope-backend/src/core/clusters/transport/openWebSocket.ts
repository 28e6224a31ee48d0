import { ClientRequest } from 'node:http';
import { ClientOptions, WebSocket } from 'ws';
import { TransportError } from './TransportError';
import { UpgradeRequest, UpgradeResponse } from './TransportRequest';

/** The API server sends 32 KiB at a time. */
const MAX_MESSAGE_BYTES = 1024 * 1024;
const PROTOCOL_HEADER = 'sec-websocket-protocol';

/** The client's half of the handshake, over whichever connection `options` describe. */
export function openWebSocket(
  server: string,
  { target, headers, protocol, signal }: UpgradeRequest,
  options: ClientOptions,
  watchConnection: (outgoing: ClientRequest, connected: () => void) => void,
): Promise<UpgradeResponse> {
  return new Promise((resolve, reject) => {
    let isConnected = false;
    let outgoing: ClientRequest | undefined;
    // ws rejects the slash in the name of kubectl's port-forward protocol, so that one bypasses it.
    const isBypassed = protocol.includes('/');
    const offered = protocol.split(', ');
    const socket = new WebSocket(server + target, isBypassed ? [] : offered, {
      ...options,
      maxPayload: MAX_MESSAGE_BYTES,
      perMessageDeflate: false,
      finishRequest(request) {
        outgoing = request;
        Object.entries(headers).forEach(([name, value]) =>
          request.setHeader(name, value),
        );
        request.setHeader(PROTOCOL_HEADER, protocol);
        watchConnection(request, () => (isConnected = true));
        request.end();
      },
    });
    const giveUp = (): void =>
      void outgoing?.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' }));
    signal.addEventListener('abort', giveUp);

    socket.on('error', error =>
      reject(TransportError.from(error, isConnected)),
    );
    socket.once('unexpected-response', (request, response) => {
      response.on('error', () => {}).once('close', () => request.destroy());
      resolve({
        status: response.statusCode ?? 502,
        headers: response.headersDistinct,
        body: response,
      });
    });
    socket.once('upgrade', response => {
      if (offered.includes(response.headers[PROTOCOL_HEADER] ?? '')) {
        if (isBypassed) {
          delete response.headers[PROTOCOL_HEADER];
        }
        return;
      }
      reject(
        new TransportError(
          'reachable',
          `it does not speak ${offered.join(' or ')}`,
          'Check that any gateway before it passes WebSockets on, with their subprotocols',
          true,
        ),
      );
      socket.terminate();
    });
    socket.once('open', () => {
      signal.removeEventListener('abort', giveUp);
      socket.pause();
      resolve({ status: 101, socket });
    });
  });
}
