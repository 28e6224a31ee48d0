import SwaggerParser from '@apidevtools/swagger-parser';
import {
  coreServices,
  createServiceFactory,
} from '@backstage/backend-plugin-api';
import { repoPath } from '@periscope/sandbox';
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { faultsOf, OPERATIONS } from '../../__testUtils__/described';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { PROXY_PATH } from '../proxy/proxyRoutes';
import description from './openapi.json';

const PROXY = `${PROXY_PATH}/:path`;

/** Backstage's services add routers of their own, under /.backstage and /.well-known. */
function isBackstages({ stack }): boolean {
  return stack.some(({ regexp }) => regexp.source.startsWith('^\\/\\.'));
}

/** Throws for a handler that it cannot see into, which could hide a route. */
function routesOf(router): string[] {
  return router.stack.flatMap(({ route, handle, regexp }) => {
    if (route) {
      const methods = Object.keys(route.methods);
      return methods.map(method => `${method.toUpperCase()} ${route.path}`);
    }
    if (regexp.fast_slash && handle.stack) {
      return routesOf(handle);
    }
    // Neither an error handler nor this middleware answers a request of its own.
    if (
      regexp.fast_slash &&
      (handle.length === 4 || handle.name === 'discardUnreadBody')
    ) {
      return [];
    }
    if (!regexp.fast_slash && regexp.test(PROXY_PATH)) {
      return `* ${PROXY}`;
    }
    throw new Error(`Cannot tell what is served under ${regexp}`);
  });
}

describe('the OpenAPI description', () => {
  it('has the routes and the WebSockets that the plugin has, and no others', async () => {
    const routers = [];
    const sockets = [];
    const httpRouter = createServiceFactory({
      service: coreServices.httpRouter,
      deps: {},
      factory: () => ({
        use: router => router.stack && routers.push(router),
        // Each WebSocket checks its own handshake, as the proxy does its calls.
        addAuthPolicy: ({ path }) => path !== PROXY_PATH && sockets.push(path),
      }),
    });
    const portal = await TestPortal.start({
      services: [httpRouter],
      // The agents' socket is served only where a cluster has one.
      clusters: [{ name: 'far', backend: 'agent' }],
    });
    await portal.stop();

    const served = routers.filter(r => !isBackstages(r)).flatMap(routesOf);
    const described = OPERATIONS.map(({ method, path }) => {
      const inExpress = path.replace(/\{(\w+)\}/g, ':$1');
      return `${inExpress === PROXY ? '*' : method} ${inExpress}`;
    });
    expect([...new Set(described)].sort()).toEqual(served.sort());
    expect(Object.keys(description['x-websockets']).sort()).toEqual(
      sockets.sort(),
    );
  }, 30_000);

  it('is valid OpenAPI 3.1', async () => {
    const copy = JSON.parse(JSON.stringify(description));
    const valid = await SwaggerParser.validate(copy, {
      resolve: { external: false },
    });
    expect(valid.openapi).toBe('3.1.0');
    const ids = OPERATIONS.map(({ operationId }) => operationId);
    expect([...new Set(ids)]).toEqual(ids);
  }, 30_000);

  it('is what the schemas and wire types give today (if not, run `yarn openapi`)', async () => {
    const dir = await mkdtemp(join(tmpdir(), 'periscope-openapi-'));
    try {
      const file = join(dir, 'openapi.json');
      await promisify(execFile)(
        process.execPath,
        [
          '--require=@backstage/cli/config/nodeTransform.cjs',
          'plugins/periscope-backend/scripts/openapi/main.ts',
          file,
        ],
        { cwd: repoPath() },
      );
      expect(description).toEqual(JSON.parse(await readFile(file, 'utf8')));
    } finally {
      await rm(dir, { recursive: true });
    }
  }, 120_000);

  it('lets tests notice a missing, a mistyped and an undescribed field', () => {
    const schema = { $ref: '#/components/schemas/ClusterKind' };
    const kind = { apiGroup: '', kind: 'Pod', namespaced: true };
    expect(
      [{}, { kind: undefined }, { namespaced: 1 }, { more: 1 }].map(change =>
        faultsOf(schema, { ...kind, ...change }).join(),
      ),
    ).toEqual([
      '',
      expect.stringContaining("required property 'kind'"),
      expect.stringContaining('/namespaced must be boolean'),
      expect.stringContaining('"additionalProperty":"more"'),
    ]);
  });
});
