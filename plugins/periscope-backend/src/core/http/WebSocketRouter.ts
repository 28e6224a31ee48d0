import {
  AuthService,
  HttpRouterService,
  LifecycleService,
  LoggerService,
  PluginMetadataService,
} from '@backstage/backend-plugin-api';
import { AuthenticationError } from '@backstage/errors';
import { Request, Response } from 'express';
import { Duplex } from 'node:stream';
import { divertUpgrades } from './divertUpgrades';
import { errorAsStatus } from './errorAsStatus';
import { rejectHandshake } from './webSockets';

/** As in Backstage's own routing. Each costs a signature check. */
const MAX_TOKEN_CANDIDATES = 5;

export interface Handshake {
  request: Request;
  socket: Duplex;
  head: Buffer;
}

export interface WebSocketRoute {
  /** An exact path under the plugin's base URL. */
  path: string;
  /** Without this, the handshake must carry a valid Backstage token. */
  authPolicy?: 'unauthenticated';
  /** `authProtocol` is the offered subprotocol that was a valid token, if one was. */
  handler(context: Handshake & { authProtocol?: string }): void | Promise<void>;
}

interface Services {
  auth: AuthService;
  httpRouter: HttpRouterService;
  lifecycle: LifecycleService;
  logger: LoggerService;
  pluginMetadata: PluginMetadataService;
}

/**
 * WebSocket routes that take their handshakes from Express, and add no `upgrade` listener to the server.
 *
 * With a listener, Node stops passing any upgrade to Express, where the Kubernetes plugin's proxy and older signals
 * plugins wait for theirs. `httpRouter.addWebSocketHandler` adds one, and most supported releases lack it anyway.
 */
export class WebSocketRouter {
  readonly #fullPaths = new Set<string>();
  readonly #sockets = new Set<Duplex>();
  #server: unknown;
  #isStopped = false;

  constructor(private readonly services: Services) {
    const stopDiverting = divertUpgrades(this.#fullPaths);
    services.lifecycle.addShutdownHook(() => {
      this.#isStopped = true;
      stopDiverting(this.#server);
      // The server does not stop while a socket is open.
      this.#sockets.forEach(socket => socket.destroy());
    });
  }

  add(route: WebSocketRoute): void {
    const { httpRouter, pluginMetadata } = this.services;
    const { path } = route;
    this.#fullPaths.add(`/api/${pluginMetadata.getId()}${path}`);
    // A browser sends its token as a subprotocol, where Backstage's barrier does not look. It is checked below.
    httpRouter.addAuthPolicy({ path, allow: 'unauthenticated' });
    httpRouter.use((request, response, next) => {
      if (
        request.path === path &&
        request.headers.upgrade?.toLowerCase() === 'websocket'
      ) {
        void this.#serve(route, request, response);
      } else {
        next();
      }
    });
  }

  async #serve(
    route: WebSocketRoute,
    request: Request,
    response: Response,
  ): Promise<void> {
    const { socket } = request;
    this.#server = (socket as { server?: unknown }).server;
    // A handshake that is pipelined behind another request does not own the connection.
    if (this.#isStopped || socket.destroyed || response.socket !== socket) {
      socket.destroy();
      return;
    }
    this.#takeOver(socket);
    try {
      const authProtocol = route.authPolicy
        ? undefined
        : await this.#authenticate(request);
      if (!socket.destroyed) {
        const head = Buffer.alloc(0);
        await route.handler({ request, socket, head, authProtocol });
      }
    } catch (error) {
      rejectHandshake(socket, errorAsStatus(error, this.services.logger));
    }
  }

  #takeOver(socket: Duplex): void {
    // Node's HTTP parser would otherwise read the frames too, and time the connection out as an unfinished request.
    socket.removeAllListeners('data');
    socket.on('error', () => socket.destroy());
    socket.once('close', () => this.#sockets.delete(socket));
    this.#sockets.add(socket);
  }

  /** Gives the subprotocol that is the token, or nothing if the token is in the Authorization header. */
  async #authenticate({ headers }: Request): Promise<string | undefined> {
    const { auth } = this.services;
    const protocols = (headers['sec-websocket-protocol'] ?? '')
      .split(',')
      .map(protocol => protocol.trim())
      .filter(Boolean);
    const bearer = headers.authorization?.match(/^Bearer +(\S+)$/i)?.[1];
    const candidates = bearer ? [...protocols, bearer] : protocols;
    if (candidates.length > MAX_TOKEN_CANDIDATES) {
      throw new AuthenticationError(
        `A handshake may offer up to ${MAX_TOKEN_CANDIDATES} subprotocols and tokens in all.`,
      );
    }
    for (const token of candidates) {
      if (await auth.authenticate(token).catch(() => undefined)) {
        return protocols.includes(token) ? token : undefined;
      }
    }
    throw new AuthenticationError(
      'The handshake has no valid Backstage token, as a subprotocol or in the Authorization header.',
    );
  }
}
