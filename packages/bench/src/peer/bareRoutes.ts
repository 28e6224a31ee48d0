import {
  coreServices,
  createBackendPlugin,
} from '@backstage/backend-plugin-api';
import { Agent, request } from 'node:https';
import { writerHeaders } from '../load';

/**
 * The least that a plugin can do: a keep-alive pass-through to the API server. Below `/signed-in`, Backstage checks the
 * caller's token as it does for any route; below `/open`, the token is not checked.
 */
export const bareRoutes = createBackendPlugin({
  pluginId: 'bare',
  register(env) {
    env.registerInit({
      deps: {
        config: coreServices.rootConfig,
        httpRouter: coreServices.httpRouter,
      },
      async init({ config, httpRouter }) {
        const { server, caData, token } =
          config.get<Array<Record<string, string>>>('periscope.clusters')[0];
        const agent = new Agent({ keepAlive: true, ca: caData });
        const { hostname, port } = new URL(server);
        const to = { agent, hostname, port, headers: writerHeaders(token) };
        httpRouter.addAuthPolicy({ path: '/open', allow: 'unauthenticated' });
        httpRouter.use((incoming, response) => {
          const path = incoming.url.replace(/^\/[^/]+/, '');
          request({ ...to, path }, answer =>
            answer.pipe(
              response.writeHead(Number(answer.statusCode), answer.headers),
            ),
          )
            .on('error', () => response.destroy())
            .end();
        });
      },
    });
  },
});
