import { LoggerService } from '@backstage/backend-plugin-api';
import {
  AGENT_PATH,
  Challenge,
  CLOSE_CODES,
  hello,
  LINK_OPTIONS,
  readMessage,
  Welcome,
} from '@periscope/agent';
import { randomBytes } from 'node:crypto';
import { RawData, WebSocket, WebSocketServer } from 'ws';
import { AgentTunnels } from '../../core/clusters/AgentTunnels';
import { WebSocketRouter } from '../../core/http/WebSocketRouter';
import { Admission } from './Admission';
import { Replicas } from './Replicas';
import { TunnelKeeper } from './TunnelKeeper';

const HANDSHAKE_DEADLINE_MS = 10_000;
const MAX_HANDSHAKES = 500;

/** The WebSocket that agents dial. It has no Backstage sign-in: an agent proves its key. */
export function serveAgents(
  services: {
    webSockets: WebSocketRouter;
    logger: LoggerService;
  },
  parts: {
    admission: Admission;
    keeper: TunnelKeeper;
    replicas: Replicas;
    tunnels: AgentTunnels;
  },
): void {
  const { admission, keeper, replicas, tunnels } = parts;
  const server = new WebSocketServer({
    ...LINK_OPTIONS,
    noServer: true,
    clientTracking: false,
    // Otherwise an unauthenticated client that pings and never reads would fill the portal's memory with pongs.
    autoPong: false,
  });
  const strangers = new Set<WebSocket>();

  function greet(socket: WebSocket, address: string | undefined): void {
    // The oldest handshake is dropped, so that idle sockets cannot keep out an agent, which answers at once.
    if (strangers.size >= MAX_HANDSHAKES) {
      const [oldest] = strangers;
      strangers.delete(oldest);
      oldest.terminate();
    }
    strangers.add(socket);
    const deadline = setTimeout(
      () => socket.terminate(),
      HANDSHAKE_DEADLINE_MS,
    );
    const forget = (): void => {
      clearTimeout(deadline);
      strangers.delete(socket);
    };
    const nonce = randomBytes(32).toString('base64url');

    async function answer(data: RawData): Promise<void> {
      const said = readMessage(hello, data);
      const agent = said && (await admission.admit(said, nonce, address));
      if (!agent) {
        socket.close(CLOSE_CODES.refused);
      } else if (keeper.isStopping || socket.readyState !== socket.OPEN) {
        socket.close(CLOSE_CODES.tryLater);
      } else {
        forget();
        const welcome: Welcome = { key: agent.key, replicas: replicas.alive };
        socket.send(JSON.stringify(welcome));
        tunnels.adopt(socket, agent);
      }
    }
    socket
      .on('error', () => {})
      .once('close', forget)
      .once('message', data =>
        answer(data).catch(error => {
          services.logger.warn(`Cannot admit an agent: ${error}`);
          socket.close(CLOSE_CODES.tryLater);
        }),
      )
      .send(
        JSON.stringify({ replica: replicas.own, nonce } satisfies Challenge),
      );
  }

  services.webSockets.add({
    path: AGENT_PATH,
    authPolicy: 'unauthenticated',
    handler({ request, socket, head }) {
      const address = request.ip;
      server.handleUpgrade(request, socket, head, webSocket =>
        greet(webSocket, address),
      );
    },
  });
}
