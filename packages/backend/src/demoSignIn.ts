import { createBackendModule } from '@backstage/backend-plugin-api';
import { AuthenticationError, NotAllowedError } from '@backstage/errors';
import {
  authProvidersExtensionPoint,
  createProxyAuthenticator,
  createProxyAuthProviderFactory,
} from '@backstage/plugin-auth-node';

const authenticator = createProxyAuthenticator({
  initialize: () => undefined,
  defaultProfileTransform: async ({ name }: { name: string }) => ({
    profile: { displayName: name },
  }),
  async authenticate({ req }) {
    // A web page can point a name of its own at 127.0.0.1. Its requests still carry that name.
    if (!/^localhost(:\d+)?$/i.test(req.headers.host ?? '')) {
      throw new NotAllowedError(
        "The demo's sign-in has no password, so it answers only at http://localhost.",
      );
    }
    const name = req.get('x-demo-user') ?? '';
    if (!/^[\w.-]{1,63}$/.test(name)) {
      throw new AuthenticationError(
        "Name one of the demo's users, such as writer, in the header x-demo-user.",
      );
    }
    return { result: { name } };
  },
});

/** Signs in as whichever catalog user the request names. For the demo only: it proves nothing. */
export const demoSignIn = createBackendModule({
  pluginId: 'auth',
  moduleId: 'demo-sign-in',
  register(env) {
    env.registerInit({
      deps: { providers: authProvidersExtensionPoint },
      async init({ providers }) {
        providers.registerProvider({
          providerId: 'demo',
          factory: createProxyAuthProviderFactory({
            authenticator,
            signInResolver: ({ result }, context) =>
              context.signInWithCatalogUser({ entityRef: result }),
          }),
        });
      },
    });
  },
});
