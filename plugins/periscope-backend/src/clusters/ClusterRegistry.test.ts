import { waitFor } from '@periscope/sandbox';
import { CLUSTER_LOCATION, clusterEntity } from '../__testUtils__/entities';
import { StandInCluster } from '../__testUtils__/StandInCluster';
import { TestPortal } from '../__testUtils__/TestPortal';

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
    [listed, unlisted] = [
      await StandInCluster.start(),
      await StandInCluster.start(),
    ];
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
      'a broken authority',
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

  function namesake(annotations) {
    const entity = clusterEntity('prod', listed, annotations);
    entity.metadata.namespace = 'other';
    return entity;
  }

  it('lets no refused entity displace an admitted one', async () => {
    const { items, problems } = await clustersWith(
      namesake({ [LOCATION]: 'url:https://git.example.com/team/c.yaml' }),
      clusterEntity('prod', listed),
    );
    expect(items).toMatchObject([{ name: 'prod', status: 'ok' }]);
    expect(problems).toMatchObject([{ entityRef: 'resource:other/prod' }]);
  });

  it('admits neither of two trusted entities with one name', async () => {
    const { items, problems } = await clustersWith(
      namesake(),
      clusterEntity('prod', listed),
    );
    expect(items).toEqual([]);
    expect(problems.map(problem => problem.message)).toEqual(
      Array(2).fill(expect.stringContaining('have the same name')),
    );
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
