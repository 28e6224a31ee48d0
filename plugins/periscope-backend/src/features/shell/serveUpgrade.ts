import { LoggerService } from '@backstage/backend-plugin-api';
import { InputError } from '@backstage/errors';
import { IncomingMessage } from 'node:http';
import { WebSocketServer } from 'ws';
import { z } from 'zod';
import { planUpgrade } from '../../core/gateway';
import { errorAsStatus } from '../../core/http/errorAsStatus';
import { Handshake, WebSocketRouter } from '../../core/http/WebSocketRouter';
import {
  answerPings,
  rejectHandshake,
  tokenOfHandshake,
} from '../../core/http/webSockets';
import { Caller, Callers } from '../../core/identity/Callers';
import {
  reasonInHeaders,
  reasonText,
  withReason,
} from '../../core/identity/reasons';
import { knownKeys, parseInput } from '../../core/util/parseInput';
import { ClientLeg } from './ClientLeg';
import { Shells } from './Shells';

const MAX_MESSAGE_BYTES = 1024 * 1024;
const PROTOCOL_HEADER = 'sec-websocket-protocol';

const upgradeQuery = knownKeys({
  cluster: z.string("expected a cluster's name").max(253),
  path: z.string('expected a Kubernetes path, with its query'),
  reason: reasonText.optional(),
  control: z.enum(['true', 'false']).optional(),
});

/** The `upgrade` WebSocket: exec, attach and port-forward. */
export function serveUpgrade(
  {
    webSockets,
    logger,
  }: {
    webSockets: WebSocketRouter;
    logger: LoggerService;
  },
  callers: Callers,
  shells: Shells,
): void {
  webSockets.add({
    path: '/upgrade',
    async handler({ authProtocol, ...handshake }) {
      const { headers, url = '' } = handshake.request;
      const address = handshake.request.ip;
      const query = Object.fromEntries(
        new URLSearchParams(url.replace(/^[^?]*/, '')),
      );
      const hasControl = query.control === 'true';
      // Never the token, which would then be in the answer's headers.
      const offered = (headers[PROTOCOL_HEADER] ?? '')
        .split(',')
        .map(name => name.trim())
        .filter(name => /^[\w./+]+\.k8s\.io$/.test(name));
      const token = tokenOfHandshake(handshake.request, authProtocol);
      const callerOf = (given: string): Promise<Caller> =>
        callers.fromToken(given, address);
      try {
        const signedIn = await callerOf(token);
        const { cluster, path, reason } = parseInput(
          upgradeQuery,
          query,
          'query',
        );
        const caller = withReason(signedIn, reason || reasonInHeaders(headers));
        const plan = planUpgrade(path, offered);
        checkHandshake(handshake.request);
        const left = new AbortController();
        const leave = (): void => left.abort();
        handshake.socket.once('end', leave).once('close', leave);
        await shells.run({
          cluster,
          plan,
          signIn: { token, caller, callerOf },
          hasLeft: () =>
            !handshake.socket.readable || !handshake.socket.writable,
          leaving: left.signal,
          accept: () => accept(handshake, plan.protocol, hasControl),
        });
      } catch (error) {
        const status = errorAsStatus(error, logger);
        if (hasControl) {
          // A browser is told nothing about a failed handshake, so the handshake succeeds and the error is sent as a
          // message.
          const client = accept(handshake, offered[0], true);
          client?.tell({
            type: 'refused',
            status: status.code,
            message: status.message,
          });
          client?.close(4000 + status.code);
        } else {
          rejectHandshake(handshake.socket, status);
        }
      }
    },
  });
}

/** ws checks these only when it accepts the socket, by which time the command would have run. */
function checkHandshake({ method, headers }: IncomingMessage): void {
  if (
    method !== 'GET' ||
    headers['sec-websocket-version'] !== '13' ||
    !/^[+/0-9A-Za-z]{22}==$/.test(headers['sec-websocket-key'] ?? '')
  ) {
    throw new InputError(
      'Expected a WebSocket handshake: a GET with a Sec-WebSocket-Key, and version 13.',
    );
  }
}

function accept(
  { request, socket, head }: Handshake,
  protocol: string | undefined,
  hasControl: boolean,
): ClientLeg | undefined {
  // Bypasses ws, which rejects the slash in the name of kubectl's port-forward protocol.
  delete request.headers[PROTOCOL_HEADER];
  let client: ClientLeg | undefined;
  new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    // One message a turn of the event loop, however many a client packs into a read.
    allowSynchronousEvents: false,
    maxPayload: MAX_MESSAGE_BYTES,
  })
    .on(
      'headers',
      lines => protocol && lines.push(`Sec-WebSocket-Protocol: ${protocol}`),
    )
    .handleUpgrade(request, socket, head, webSocket => {
      answerPings(webSocket);
      client = new ClientLeg(webSocket, hasControl);
    });
  return client;
}
