import {
  coreServices,
  createServiceFactory,
  createServiceRef,
} from '@backstage/backend-plugin-api';
import { Router } from 'express';

/**
 * A router that gets the plugin's requests before any other does, if it is the first of the plugin's dependencies.
 *
 * In older Backstage releases the actions registry, as soon as it is created, puts a JSON parser before all of a plugin's
 * routes. That would take each JSON body from the proxy route, limit it to 100 kB, and read it before its user is admitted.
 */
export const firstRouterServiceRef = createServiceRef<Router>({
  id: 'periscope.firstRouter',
  scope: 'plugin',
  defaultFactory: async service =>
    createServiceFactory({
      service,
      deps: { httpRouter: coreServices.httpRouter },
      factory({ httpRouter }) {
        const router = Router();
        httpRouter.use(router);
        return router;
      },
    }),
});
