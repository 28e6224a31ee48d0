import { createBackendModule } from '@backstage/backend-plugin-api';
import {
  periscopeClustersExtensionPoint,
  periscopeCredentialsExtensionPoint,
} from '@periscope/plugin-periscope-node';
import { waitFor } from '@periscope/sandbox';
import { clusterEntity } from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { TestPortal } from '../../__testUtils__/TestPortal';

jest.setTimeout(60_000);

const never = () => new Promise(() => {});

describe('clusters and credentials from modules', () => {
  let mock: MockCluster;
  let portal: TestPortal | undefined;

  beforeEach(async () => {
    portal = undefined;
    mock = await MockCluster.start();
  });
  afterEach(() => Promise.all([portal?.stop(), mock.stop()]));

  const cluster = (name: string, more = {}) => ({
    name,
    backend: 'token',
    server: mock.server,
    caData: mock.ca,
    token: 'fixed',
    ...more,
  });
  const withSource = (name: string, credentialSource: string, more = {}) =>
    cluster(name, {
      backend: 'module',
      token: undefined,
      credentialSource,
      ...more,
    });

  async function start({ suppliers = {}, sources = {}, ...options }) {
    const feature = createBackendModule({
      pluginId: 'periscope',
      moduleId: 'test',
      register: env =>
        env.registerInit({
          deps: {
            clusters: periscopeClustersExtensionPoint,
            credentials: periscopeCredentialsExtensionPoint,
          },
          async init({ clusters, credentials }) {
            for (const [id, getClusters] of Object.entries(suppliers)) {
              clusters.addClusterSupplier({ id, getClusters });
            }
            for (const [id, createProvider] of Object.entries(sources)) {
              credentials.addCredentialSource({ id, createProvider });
            }
          },
        }),
    });
    portal = await TestPortal.start({
      clusters: [cluster('own')],
      features: [feature],
      ...options,
    });
  }
  const list = async () => (await portal.call('admin', 'clusters')).json;
  const states = async () =>
    (await list()).items.map(({ name, status }) => `${name} ${status}`);

  it('serves the other clusters while suppliers hang, throw or return nonsense', async () => {
    await start({
      suppliers: {
        hangs: never,
        throws: () => {
          throw new Error('the inventory is down');
        },
        nonsense: async () => ({ items: [] }),
        crowded: async () => Array(1001).fill(cluster('many')),
        works: async () => [cluster('supplied')],
      },
    });
    expect(await states()).toEqual(['own ok', 'supplied ok']);
    expect((await list()).skipped).toEqual([
      {
        supplier: 'crowded',
        message: 'expected an array of up to 1000 clusters',
      },
      {
        supplier: 'nonsense',
        message: 'expected an array of up to 1000 clusters',
      },
      { supplier: 'throws', message: 'the inventory is down' },
    ]);
    expect(portal.logLines.join()).toContain(
      'The cluster supplier throws failed',
    );
  });

  it('skips each invalid cluster with its reason, and keeps the rest', async () => {
    const circular = cluster('circular');
    const invalid = [
      [
        cluster('plain', { server: 'http://127.0.0.1' }),
        'server: expected an https:// URL',
      ],
      [
        cluster('insecure', { skipTLSVerify: true }),
        'unknown key skipTLSVerify',
      ],
      [cluster('a/b'), 'name: expected up to 63'],
      [
        cluster('root', { authorization: { defaultTier: 'root' } }),
        'defaultTier',
      ],
      [cluster('large', { caData: 'a'.repeat(200_000) }), 'more than 128 KiB'],
      [
        { name: 'edge', backend: 'agent' },
        "only app-config can list an agent's cluster",
      ],
      [
        withSource('vaulted', 'vault'),
        'no backend module has added the credential source "vault"',
      ],
      [Object.assign(circular, { circular }), 'circular'],
      [null, 'clusters[8]: '],
      [cluster('OWN'), 'app-config already has a cluster named own'],
    ];
    const valid = cluster('valid', {
      authorization: { groupTiers: { sre: 'read' } },
    });
    await start({
      suppliers: { mixed: async () => [...invalid.map(([one]) => one), valid] },
    });
    const { items, skipped } = await list();
    expect(items).toMatchObject([
      { name: 'own', source: 'config', tier: 'admin' },
      { name: 'valid', source: 'module', tier: 'read' },
    ]);
    expect(skipped.map(({ message }) => message)).toEqual(
      invalid.map(([, why]) => expect.stringContaining(why)),
    );
  });

  it("follows a supplier's list, and keeps the last one while it fails", async () => {
    let isLater = false;
    await start({
      suppliers: {
        changes: async () => [cluster(isLater ? 'second' : 'first')],
        fails: async () =>
          isLater ? Promise.reject(new Error('down')) : [cluster('kept')],
      },
    });
    expect(await states()).toEqual(['first ok', 'kept ok', 'own ok']);
    isLater = true;
    await waitFor('the next lists', async () => (await list()).skipped);
    expect(await states()).toEqual(['kept ok', 'own ok', 'second ok']);
  });

  it('makes only its own cluster unreachable when a credential source fails', async () => {
    const gives = (credential: unknown) => () => ({
      getCredential: async () => credential,
    });
    const sources = {
      empty: gives({}),
      hangs: () => ({ getCredential: never }),
      lines: gives({ token: 'hunter2\r\nImpersonate-User: root' }),
      moves: gives({
        token: 'hunter2',
        endpoint: { server: `${mock.server}/moved` },
      }),
      throws: () => {
        throw new Error('the vault is sealed');
      },
    };
    const ids = Object.keys(sources);
    await start({
      sources,
      clusters: [cluster('a-own'), ...ids.map(id => withSource(id, id))],
    });
    expect(await states()).toEqual([
      'a-own ok',
      ...ids.map(id => `${id} unreachable`),
    ]);
    expect(mock.requests.map(({ headers }) => headers.authorization)).toEqual([
      'Bearer fixed',
    ]);

    const log = portal.logLines.join();
    expect(log).toContain('for empty: credential: expected a token');
    expect(log).toContain(
      'for lines: credential.token: it must hold one token',
    );
    expect(log).toContain('for moves: the credential is for');
    expect(log).toContain('for throws: the vault is sealed');
    expect(log).not.toContain('hunter2');
    expect(JSON.stringify(await list())).not.toContain('sealed');
  });

  it('asks a source once for many calls, and again after a 401', async () => {
    const endpoint = { server: mock.server, caData: mock.ca };
    const getCredential = jest
      .fn()
      .mockResolvedValueOnce({ token: 'old', endpoint })
      .mockResolvedValue({ token: 'new', endpoint });
    const invalidate = jest.fn().mockRejectedValue(new Error('a faulty hook'));
    await start({
      sources: { vault: () => ({ getCredential, invalidate }) },
      clusters: [
        { name: 'test', backend: 'module', credentialSource: 'vault' },
      ],
    });
    const status = async () => (await portal.proxy('admin', '/api')).status;
    expect(await Promise.all([status(), status(), status()])).toEqual([
      200, 200, 200,
    ]);
    expect(getCredential).toHaveBeenCalledTimes(1);

    mock.answer = ({ headers }, response) =>
      response
        .writeHead(headers.authorization === 'Bearer new' ? 200 : 401)
        .end('{}');
    await waitFor('the new token', async () => (await status()) === 200);
    expect(getCredential).toHaveBeenCalledTimes(2);
    expect(invalidate).toHaveBeenCalled();
  });

  it('tells a source which entity a catalog cluster comes from', async () => {
    const vault = jest.fn(() => ({
      getCredential: async () => ({ token: 'a' }),
    }));
    await start({
      sources: { vault },
      clusters: [],
      credentials: [
        {
          backend: 'module',
          credentialSource: 'vault',
          options: { role: 'r' },
          servers: [mock.server],
        },
      ],
      entities: [clusterEntity('prod', mock)],
    });
    expect(await states()).toEqual(['prod ok']);
    expect(vault).toHaveBeenCalledWith(
      expect.objectContaining({
        name: 'prod',
        server: mock.server,
        entityRef: 'resource:default/prod',
      }),
      { role: 'r' },
    );
  });

  it('stops start-up for a credential source that no module has added', async () => {
    await expect(
      start({
        sources: { vault: never },
        clusters: [withSource('prod', 'valut')],
      }),
    ).rejects.toThrow(
      'The cluster prod: no backend module has added the credential source "valut". The added ones are: vault',
    );
  });
});
