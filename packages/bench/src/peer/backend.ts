import { createBackend } from '@backstage/backend-defaults';

// For benchmarks only: the official plugin must never share a backend, or a credential, with Periscope.
const backend = createBackend();

backend.add(import('@backstage/plugin-catalog-backend'));
backend.add(import('@backstage/plugin-kubernetes-backend'));

backend.start().catch((error: Error) => {
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
});
