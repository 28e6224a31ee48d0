import { createBackend } from '@backstage/backend-defaults';
import { bareRoutes } from './bareRoutes';

// For benchmarks only: the bare routes let any caller use a credential.
const backend = createBackend();

backend.add(import('@backstage/plugin-catalog-backend'));
backend.add(import('@backstage/plugin-kubernetes-backend'));
if (process.env.WITH_PERISCOPE) {
  // eslint-disable-next-line @backstage/no-mixed-plugin-imports -- this file is a backend, in a package that is not
  backend.add(import('@periscope/plugin-periscope-backend'));
  backend.add(bareRoutes);
}

backend.start().catch((error: Error) => {
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
});
