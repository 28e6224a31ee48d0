import { IncomingMessage } from 'node:http';
import { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import { WebSocket, WebSocketServer } from 'ws';
import { warn } from '../output';
import { Portal } from '../Portal';
import { FailureStatus } from './FailureStatus';
import { parseMessage, relay } from './relay';

/**
 * This header is set and read directly, because ws rejects the slash in the name of kubectl's port-forward protocol.
 */
const PROTOCOL_HEADER = 'sec-websocket-protocol';
/**
 * Backstage tries each subprotocol as a token, and rejects more than five including the real token. Clients list their
 * preferred protocols first.
 */
const MAX_PROTOCOLS = 4;
const MAX_MESSAGE_BYTES = 1024 * 1024;
const HANDSHAKE_DEADLINE_MS = 90_000;

interface Handshake {
  request: IncomingMessage;
  socket: Duplex;
  head: Buffer;
}

/** Carries a client's exec, attach or port-forward over the portal's `upgrade` socket. Resolves once that has answered. */
export async function forwardUpgrade(
  portal: Portal,
  cluster: string,
  handshake: Handshake,
): Promise<FailureStatus | undefined> {
  const { url: path = '', headers } = handshake.request;
  const offered = headers[PROTOCOL_HEADER]?.split(',', MAX_PROTOCOLS).join();
  const query = new URLSearchParams({ cluster, path, control: 'true' });
  const remote = new WebSocket(`${portal.url}/api/periscope/upgrade?${query}`, {
    agent: portal.agent,
    handshakeTimeout: HANDSHAKE_DEADLINE_MS,
    maxPayload: MAX_MESSAGE_BYTES,
    perMessageDeflate: false,
    headers: {
      ...portal.reasonHeaders,
      authorization: `Bearer ${await portal.token()}`,
      ...(offered && { [PROTOCOL_HEADER]: offered }),
    },
  });

  return new Promise((resolve, reject) => {
    let protocol: string | undefined;
    // A client that gives up must not have its command run after all.
    const giveUp = (): void => remote.terminate();
    handshake.socket.once('close', giveUp).once('end', giveUp);
    remote.on('error', error => reject(portal.unreachable(error)));
    remote.once('close', () =>
      reject(portal.unreachable(new Error('it closed the WebSocket'))),
    );
    remote.once('upgrade', response => {
      protocol = response.headers[PROTOCOL_HEADER];
      delete response.headers[PROTOCOL_HEADER];
    });
    remote.once('unexpected-response', async (_, response) => {
      const status = response.statusCode ?? 502;
      const why = portal.explain(status, await text(response).catch(() => ''));
      resolve(
        status === 401
          ? new FailureStatus(401, why)
          : new FailureStatus(
              502,
              `${why} Any proxy before it must pass WebSockets on.`,
            ),
      );
      remote.terminate();
    });
    remote.once('message', data => {
      handshake.socket.off('close', giveUp).off('end', giveUp);
      const first = parseMessage(data);
      const local = first?.type === 'opened' && accept(handshake, protocol);
      if (local) {
        if (first.recorded && /[?&]tty=true/.test(path)) {
          warn('What this shell prints is recorded.');
        }
        relay(portal, local, remote, /^[^?]*\/portforward(\?|$)/.test(path));
        resolve(undefined);
        return;
      }
      remote.close();
      resolve(
        first?.type === 'refused'
          ? new FailureStatus(first.status, first.message)
          : new FailureStatus(502, 'The WebSocket could not be opened.'),
      );
    });
  });
}

function accept(
  { request, socket, head }: Handshake,
  protocol: string | undefined,
): WebSocket | undefined {
  let local: WebSocket | undefined;
  delete request.headers[PROTOCOL_HEADER];
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
  });
  server.on('headers', lines =>
    lines.push(`Sec-WebSocket-Protocol: ${protocol}`),
  );
  server.handleUpgrade(request, socket, head, opened => (local = opened));
  return local;
}
