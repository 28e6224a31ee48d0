import { waitFor } from '@periscope/sandbox';
import { dirname } from 'node:path';
import {
  CLUSTER_LOCATION,
  clusterEntity,
  service,
} from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { TestPortal } from '../../__testUtils__/TestPortal';

const LOCATION = 'backstage.io/managed-by-location';

jest.setTimeout(60_000);

describe('clusters from the catalog', () => {
  let listed;
  let unlisted;
  let portal;

  async function clustersWith(...entities) {
    portal = await TestPortal.start({
      credentials: [
        { tokenFile: listed.tokenFile, servers: [listed.server] },
        // The server is known, but only to entities from another place.
        {
          tokenFile: unlisted.tokenFile,
          servers: [unlisted.server],
          locations: ['file:/etc/clusters'],
        },
      ],
      entities,
    });
    return (await portal.call('admin', 'clusters')).json;
  }

  beforeEach(async () => {
    [listed, unlisted] = [await MockCluster.start(), await MockCluster.start()];
  });
  afterEach(() => Promise.all([portal.stop(), listed.stop(), unlisted.stop()]));

  it.each([
    [
      'another location',
      () => ({ [LOCATION]: 'url:https://git.example.com/team/app/c.yaml' }),
      'not among the locations',
    ],
    [
      'a way out of the folder',
      () => ({ [LOCATION]: `${CLUSTER_LOCATION}../app/c.yaml` }),
      'not among the locations',
    ],
    [
      'another server',
      () => ({ 'kubernetes.io/api-server': unlisted.server }),
      'not among the servers',
    ],
    [
      'another path',
      () => ({ 'kubernetes.io/api-server': `${listed.server}/x` }),
      'not among the servers',
    ],
    [
      'plain HTTP',
      () => ({ 'kubernetes.io/api-server': listed.server.replace('s:', ':') }),
      'expected an https:// URL',
    ],
    [
      'no server',
      () => ({ 'kubernetes.io/api-server': '' }),
      'kubernetes.io/api-server',
    ],
    [
      'TLS checks off',
      () => ({ 'kubernetes.io/skip-tls-verify': 'true' }),
      'always verifies TLS',
    ],
    [
      'a broken CA certificate',
      () => ({ 'kubernetes.io/api-server-certificate-authority': 'abc' }),
      'expected a PEM certificate',
    ],
  ])(
    'never contacts an entity with %s, and says why',
    async (_, annotations, why) => {
      expect(
        await clustersWith(clusterEntity('odd', listed, annotations())),
      ).toEqual({
        items: [],
        problems: [
          {
            entityRef: 'resource:default/odd',
            message: expect.stringContaining(why),
          },
        ],
      });
      expect(
        (await portal.call('admin', 'clusters/odd/proxy/api')).status,
      ).toBe(404);
      expect(listed.connections + unlisted.connections).toBe(0);
    },
  );

  function duplicate(annotations) {
    const entity = clusterEntity('prod', listed, annotations);
    entity.metadata.namespace = 'other';
    return entity;
  }

  it('lets no rejected entity displace an admitted one', async () => {
    const { items, problems } = await clustersWith(
      duplicate({ [LOCATION]: 'url:https://git.example.com/team/c.yaml' }),
      clusterEntity('prod', listed),
    );
    expect(items).toMatchObject([{ name: 'prod', status: 'ok' }]);
    expect(problems).toMatchObject([{ entityRef: 'resource:other/prod' }]);
  });

  it('admits neither of two trusted entities with one name', async () => {
    const { items, problems } = await clustersWith(
      duplicate(),
      clusterEntity('prod', listed),
    );
    expect(items).toEqual([]);
    expect(problems.map(problem => problem.message)).toEqual(
      Array(2).fill(expect.stringContaining('have the same name')),
    );
  });

  it('keeps the cluster that had a name first, after a restart too', async () => {
    const database = {
      client: 'better-sqlite3',
      connection: { directory: dirname(listed.tokenFile) },
    };
    const start = (...entities) =>
      TestPortal.start({
        credentials: [
          { tokenFile: listed.tokenFile, servers: [listed.server] },
        ],
        entities,
        database,
      });
    portal = await start(duplicate());
    await portal.call('admin', 'clusters');
    await portal.stop();

    portal = await start(clusterEntity('prod', listed), duplicate());
    expect((await portal.call('admin', 'clusters')).json).toMatchObject({
      items: [{ entityRef: 'resource:other/prod', status: 'ok' }],
      problems: [
        {
          entityRef: 'resource:default/prod',
          message: expect.stringContaining('resource:other/prod had it first'),
        },
      ],
    });
  });

  describe('beside a known cluster with lower tiers', () => {
    const authorization = { groupTiers: { sre: 'read' } };
    const wildcard = () =>
      `https://*.k8s.invalid:${new URL(listed.server).port}`;
    const alias = () => ({
      server: wildcard().replace('*', 'alias'),
      ca: listed.ca,
    });
    const open = () => ({
      tokenFile: listed.tokenFile,
      servers: [listed.server, wildcard()],
    });
    const configured = () => ({
      clusters: [
        {
          name: 'prod',
          backend: 'token',
          server: listed.server,
          caData: listed.ca,
          tokenFile: listed.tokenFile,
          authorization,
        },
      ],
      credentials: [open()],
    });
    const restricted = more => ({
      tokenFile: listed.tokenFile,
      servers: [listed.server],
      authorization,
      ...more,
    });

    it.each([
      [
        'its CA certificate',
        () => ({ ...configured(), entities: [clusterEntity('new', alias())] }),
        'CA certificate of the cluster prod',
      ],
      [
        'the CA certificate of one in the catalog',
        () => ({
          credentials: [restricted(), open()],
          entities: [
            clusterEntity('prod', listed),
            clusterEntity('new', alias()),
          ],
        }),
        'CA certificate of the cluster prod',
      ],
      [
        'the server of another entry',
        () => ({
          credentials: [restricted({ locations: ['file:/etc/prod'] }), open()],
          entities: [
            clusterEntity('prod', listed, { [LOCATION]: 'file:/etc/prod' }),
            clusterEntity('new', listed),
          ],
        }),
        'belongs to periscope.catalog.credentials[0]',
      ],
      [
        'its CA certificate, spelt so that only OpenSSL reads it',
        () => ({
          ...configured(),
          entities: [
            clusterEntity('new', {
              ...alias(),
              ca: listed.ca.replace('-----END', '-\n-----END'),
            }),
          ],
        }),
        'CA certificate of the cluster prod',
      ],
    ])('rejects an entity with %s', async (_, options, why) => {
      portal = await TestPortal.start(options());
      expect((await portal.call('admin', 'clusters')).json).toMatchObject({
        items: [{ name: 'prod', tier: 'read', status: 'ok' }],
        problems: [{ message: expect.stringContaining(why) }],
      });
    });

    it.each([
      ['its name', () => clusterEntity('PROD', alias())],
      [
        'its server',
        () => clusterEntity('new', { server: `${listed.server}/` }),
      ],
    ])('gives an entity with %s no tier of its own', async (_, entity) => {
      portal = await TestPortal.start({
        ...configured(),
        entities: [entity()],
      });
      expect((await portal.call('admin', 'clusters')).json).toMatchObject({
        items: [{ name: 'prod', tier: 'read', status: 'ok' }],
        problems: [],
      });
      const path = `clusters/${entity().metadata.name}/proxy/api`;
      expect((await portal.call('admin', path)).status).toBe(404);
    });

    it('lets no entity put an admitted cluster out of use by copying its CA certificate', async () => {
      // By the audit route, which reads the clusters and calls none: the wildcard's host does not exist.
      const database = {
        client: 'better-sqlite3',
        connection: { directory: dirname(listed.tokenFile) },
      };
      const options = { credentials: [restricted(), open()], database };
      const first = clusterEntity('first', alias());
      portal = await TestPortal.start({ ...options, entities: [first] });
      await portal.call('admin', 'audit');
      await portal.stop();
      portal = await TestPortal.start({
        ...options,
        entities: [first, clusterEntity('copy', listed)],
      });
      await portal.call('admin', 'audit');
      expect(
        await portal.knex('cluster_names').orderBy('name').pluck('name'),
      ).toEqual(['copy', 'first']);
    });
  });

  it('lets no annotation choose a credential, a file or a tier', async () => {
    const { items } = await clustersWith(
      clusterEntity('prod', listed, {
        'kubernetes.io/auth-provider': 'serviceAccount',
        'periscope.io/token-file': unlisted.tokenFile,
        'periscope.io/default-tier': 'admin',
      }),
    );
    expect(items).toMatchObject([{ backend: 'token', status: 'ok' }]);
    expect((await portal.call('outsider', 'clusters')).status).toBe(403);
  });

  it('asks only the clusters that a service depends on', async () => {
    listed.answer = (_, response) => response.writeHead(404).end('{}');
    const dependent = (name, ...targets) => ({
      ...service(name, { 'backstage.io/kubernetes-id': name }),
      relations: targets.map(target => ({
        type: 'dependsOn',
        targetRef: `resource:default/${target}`,
      })),
    });
    portal = await TestPortal.start({
      clusters: [
        {
          name: 'host',
          backend: 'token',
          server: `${listed.server}/host`,
          caData: listed.ca,
          token: 'a',
        },
      ],
      credentials: [{ tokenFile: listed.tokenFile, servers: [listed.server] }],
      entities: [
        ...['a', 'b'].map(name => clusterEntity(name, listed)),
        clusterEntity('rejected', unlisted),
        dependent('some', 'a', 'host', 'database'),
        dependent('all', 'database'),
        dependent('lost', 'rejected'),
      ],
    });
    const asked = async name =>
      (
        await portal.call(
          'admin',
          `entities/component/default/${name}/workloads`,
        )
      ).json.clusters.map(c => `${c.name} ${c.status}`);
    expect(await asked('some')).toEqual(['a ok', 'host ok']);
    expect(await asked('all')).toEqual(['a ok', 'b ok', 'host ok']);
    expect(await asked('lost')).toEqual([
      'resource:default/rejected unreachable',
    ]);
    expect(unlisted.connections).toBe(0);
  });

  it("follows a change of a cluster's server", async () => {
    portal = await TestPortal.start({
      credentials: [
        {
          tokenFile: listed.tokenFile,
          servers: [listed.server, unlisted.server],
        },
      ],
      entities: [clusterEntity('prod', listed)],
    });
    await portal.call('admin', 'clusters');
    portal.entities.splice(-1, 1, clusterEntity('prod', unlisted));
    await waitFor('the change', async () => {
      await portal.call('admin', 'clusters');
      return unlisted.requests.length > 0;
    });
    expect(unlisted.requests[0].url).toBe('/version');
  });

  it('follows the catalog without a restart', async () => {
    const names = async () =>
      (await portal.call('admin', 'clusters')).json.items
        .map(item => item.name)
        .join();
    await clustersWith(clusterEntity('old', listed));
    expect(await names()).toBe('old');
    portal.entities.splice(-1, 1, clusterEntity('new', listed));
    await waitFor('the change', async () => (await names()) === 'new');
  });
});
