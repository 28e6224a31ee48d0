import { IncomingMessage, STATUS_CODES } from 'node:http';
import { Duplex } from 'node:stream';
import { WebSocket } from 'ws';
import { KubernetesStatus } from './errorAsStatus';

const MAX_UNSENT_PONGS = 1000;

/** A browser can send its token only as a subprotocol. */
export function tokenOfHandshake(
  { headers }: IncomingMessage,
  authProtocol: string | undefined,
): string {
  return authProtocol ?? headers.authorization?.split(/ +/)[1] ?? '';
}

export function rejectHandshake(
  socket: Duplex,
  status: KubernetesStatus,
): void {
  const body = JSON.stringify(status);
  const head = [
    `HTTP/1.1 ${status.code} ${STATUS_CODES[status.code]}`,
    'Connection: close',
    'Content-Type: application/json',
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}

/** In place of `autoPong`, with which a client that pings and never reads fills the memory with answers. */
export function answerPings(socket: WebSocket): void {
  let unsent = 0;
  socket.on('ping', data => {
    if (unsent < MAX_UNSENT_PONGS) {
      unsent++;
      socket.pong(Buffer.from(data), false, () => unsent--);
    }
  });
}
