import { createBackend } from '@backstage/backend-defaults';
import { rootHttpRouterServiceFactory } from '@backstage/backend-defaults/rootHttpRouter';
import {
  coreServices,
  createBackendPlugin,
} from '@backstage/backend-plugin-api';
import { mockCredentials, mockServices } from '@backstage/backend-test-utils';
import { freePort } from '@periscope/sandbox';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket, WebSocketServer } from 'ws';
import { WebSocketRouter } from './WebSocketRouter';

const TOKEN = mockCredentials.user.token();
const sockets = new WebSocketServer({ noServer: true });
const greet = (greeting, req, socket, head) =>
  sockets.handleUpgrade(req, socket, head, webSocket => {
    webSocket.on('message', data => webSocket.send(String(data)));
    webSocket.send(greeting);
  });

// The mock token has quotes and braces, which a subprotocol may not.
const auth = {
  authenticate: async token =>
    mockServices.auth().authenticate(token === 'valid' ? TOKEN : token),
};

const periscope = createBackendPlugin({
  pluginId: 'periscope',
  register(env) {
    const { httpRouter, lifecycle, logger, pluginMetadata } = coreServices;
    env.registerInit({
      deps: { httpRouter, lifecycle, logger, pluginMetadata },
      async init(services) {
        const router = new WebSocketRouter({ ...services, auth });
        router.add({
          path: '/live',
          handler: ({ request: req, socket, head, authProtocol }) =>
            greet(`live ${authProtocol} ${req.url}`, req, socket, head),
        });
        router.add({
          path: '/agent',
          authPolicy: 'unauthenticated',
          handler: ({ request: req, socket, head }) =>
            greet('agent', req, socket, head),
        });
      },
    });
  },
});

/** Takes upgrades from Express, as the signals and Kubernetes plugins of older releases do. */
const neighbour = createBackendPlugin({
  pluginId: 'neighbour',
  register(env) {
    env.registerInit({
      deps: { httpRouter: coreServices.httpRouter },
      async init({ httpRouter }) {
        httpRouter.addAuthPolicy({ path: '/', allow: 'unauthenticated' });
        httpRouter.use(async (req, res) => {
          if (req.method === 'POST') {
            res.end(await text(req));
          } else {
            res.status(426).end();
          }
        });
      },
    });
  },
});

describe.each([
  ['as the only user of WebSockets', false],
  ['beside a listener that takes every upgrade', true],
])('%s', (_, hasListener) => {
  let port;
  let backend;
  let server;
  let beforeServerStops;

  beforeEach(async () => {
    beforeServerStops = undefined;
    port = await freePort();
    backend = createBackend();
    const data = {
      backend: {
        baseUrl: `http://127.0.0.1:${port}`,
        listen: { host: '127.0.0.1', port },
      },
    };
    backend.add(mockServices.rootConfig.factory({ data }));
    backend.add(mockServices.rootLogger.factory({ level: 'none' }));
    backend.add(mockServices.auth.factory());
    backend.add(
      rootHttpRouterServiceFactory({
        configure(context) {
          server = context.server;
          context.applyDefaults();
          const close = server.close.bind(server);
          server.close = async done => {
            await beforeServerStops?.();
            close(done);
          };
          server.connectionsCheckingInterval = 50;
          server.headersTimeout = server.requestTimeout = 200;
          if (hasListener) {
            server.on('upgrade', (...args) => greet('neighbour', ...args));
          }
        },
      }),
    );
    backend.add(periscope);
    backend.add(neighbour);
    await backend.start();
  });
  afterEach(() => backend.stop());

  const dial = (path, ...rest) =>
    new WebSocket(`ws://127.0.0.1:${port}/api/${path}`, ...rest);
  const next = async socket => String((await once(socket, 'message'))[0]);
  const statusOf = async socket =>
    (await once(socket, 'unexpected-response'))[1].resume().statusCode;

  it("serves the server's very first connection, and names the subprotocol that was the token", async () => {
    expect(await next(dial('periscope/live?a=b', ['v1', 'valid']))).toBe(
      'live valid /live?a=b',
    );
  });

  it('takes a token from the Authorization header', async () => {
    const headers = { authorization: 'Bearer valid' };
    expect(await next(dial('periscope/live', { headers }))).toBe(
      'live undefined /live',
    );
  });

  it.each([[[]], [['v1', 'forged']], [['a', 'b', 'c', 'd', 'e', 'valid']]])(
    'answers 401 to the subprotocols %j',
    async protocols => {
      expect(await statusOf(dial('periscope/live', protocols))).toBe(401);
    },
  );

  it("keeps a socket open beyond the server's timeouts for a request", async () => {
    const socket = dial('periscope/agent');
    expect(await next(socket)).toBe('agent');
    for (const word of ['GET / HTTP/1.1', 'two']) {
      socket.send(word);
      expect(await next(socket)).toBe(word);
      await sleep(500);
    }
    expect(socket.readyState).toBe(WebSocket.OPEN);
  });

  it("leaves other plugins' upgrades to go where they would", async () => {
    await next(dial('periscope/agent'));
    const socket = dial('neighbour');
    expect(await (hasListener ? next(socket) : statusOf(socket))).toBe(
      hasListener ? 'neighbour' : 426,
    );
    socket.on('error', () => {}).terminate();
    expect(server.listenerCount('upgrade')).toBe(Number(hasListener));
  });

  it('closes its sockets when the backend stops', async () => {
    const socket = dial('periscope/agent');
    await next(socket);
    const closed = once(socket, 'close');
    await backend.stop();
    expect((await closed)[0]).toBe(1006);
  });

  it('leaves no socket open for a client that dials again while the backend stops', async () => {
    await next(dial('periscope/agent'));
    let again;
    beforeServerStops = async () => {
      const socket = dial('periscope/agent');
      again = await next(socket).catch(() => 'refused');
      socket.terminate();
    };
    await backend.stop();
    expect(again).toBe('refused');
  });

  if (!hasListener) {
    it('leaves the body of a request that offers h2c, as Java clients do', async () => {
      await next(dial('periscope/agent'));
      const [response] = await once(
        request(`http://127.0.0.1:${port}/api/neighbour`, {
          method: 'POST',
          headers: { connection: 'upgrade', upgrade: 'h2c' },
        }).end('the body'),
        'response',
      );
      expect(await text(response)).toBe('the body');
    });

    it('drops a handshake that is pipelined behind another request', async () => {
      const handshake =
        'GET /api/periscope/live HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n';
      const socket = connect(port, '127.0.0.1').on('error', () => {});
      socket.write(
        `GET /api/neighbour HTTP/1.1\r\nHost: a\r\n\r\n${handshake}`,
      );
      await once(socket.resume(), 'close');
      expect(await next(dial('periscope/agent'))).toBe('agent');
    });
  }
});
