import {
  coreServices,
  createBackendPlugin,
} from '@backstage/backend-plugin-api';
import { TestPortal } from '../../__testUtils__/TestPortal';
import * as runtime from './unsupportedRuntime';

jest.mock('./unsupportedRuntime', () => ({
  ...jest.requireActual('./unsupportedRuntime'),
  runtimeVersions: jest.fn(),
}));

const SUPPORTED = { node: '22.12.0', backendPluginApi: '1.8.0' };

const other = createBackendPlugin({
  pluginId: 'other',
  register: env =>
    env.registerInit({
      deps: { httpRouter: coreServices.httpRouter },
      async init({ httpRouter }) {
        httpRouter.addAuthPolicy({ path: '/', allow: 'unauthenticated' });
        httpRouter.use((_, response) => response.send('running'));
      },
    }),
});

it.each([
  SUPPORTED,
  { node: '24.0.0', backendPluginApi: '1.12.0' },
  { node: '26.1.0', backendPluginApi: '2.0.0-next.1' },
  { node: '24.0.0', backendPluginApi: '0.0.0-nightly-20261201' },
])('runs on %j', versions => {
  expect(runtime.unsupportedRuntime(versions)).toBeUndefined();
});

it.each([
  ['needs Backstage 1.49 or later', { backendPluginApi: '1.7.0' }, undefined],
  ['needs Backstage 1.49 or later', { backendPluginApi: '0.8.1' }, undefined],
  ['needs Node.js 22.12 or later', { node: '22.11.0' }, undefined],
  ['needs PostgreSQL or SQLite', {}, 'mysql2'],
])(
  'says once that it %s, given %j, and leaves the portal running',
  async (message, versions, client) => {
    runtime.runtimeVersions.mockReturnValue({ ...SUPPORTED, ...versions });
    const portal = await TestPortal.start({
      features: [other],
      database: client && {
        client,
        ensureExists: false,
        connection: { host: '127.0.0.1', port: 1 },
      },
    });
    try {
      for (const path of ['clusters', 'audit']) {
        const { status, json } = await portal.call('writer', path);
        expect([status, json.error.name]).toEqual([
          503,
          'ServiceUnavailableError',
        ]);
        expect(json.error.message).toContain(message);
      }
      expect(
        portal.logLines.filter(line => line.includes(message)),
      ).toHaveLength(1);
      const answer = await fetch(`http://127.0.0.1:${portal.port}/api/other`);
      expect(await answer.text()).toBe('running');
    } finally {
      await portal.stop();
    }
  },
  30_000,
);
