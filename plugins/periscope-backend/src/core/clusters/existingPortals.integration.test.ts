import { describeWith } from '@periscope/sandbox';
import { join } from 'node:path';
import { clusterEntity, service } from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { MAX_UNADMITTED } from './suppliers/catalogSupplier';

const PODS = 'proxy/api/v1/namespaces/shop/pods';
const LOCATION = 'backstage.io/managed-by-location';
const ELSEWHERE = { [LOCATION]: 'url:https://git.example.com/team/c.yaml' };

const annotated = (name: string, more = {}) =>
  service(name, {
    'backstage.io/kubernetes-label-selector': 'app=found',
    'backstage.io/kubernetes-namespace': 'shop',
    ...more,
  });
const dependent = (name: string, target: string) => ({
  ...annotated(name),
  relations: [{ type: 'dependsOn', targetRef: `resource:default/${target}` }],
});

describeWith(['cluster'], 'what a portal already has', () => {
  const env = useSandboxPortal();
  let other: MockCluster;

  beforeAll(async () => {
    other = await MockCluster.start();
    const { admin } = env.cluster;
    await admin.kubectl(['create', 'configmap', 'found', '-n', 'shop']);
    await admin.kubectl([
      'label',
      'configmap',
      'found',
      'app=found',
      '-n',
      'shop',
    ]);
  });
  afterAll(() => other.stop());

  const configured = (name: string, more = {}) => ({
    name,
    backend: 'token',
    server: env.cluster.server,
    caData: env.cluster.ca,
    tokenFile: env.tokenFile,
    ...more,
  });
  const clustersOf = async (portal, ref: string, as = 'reader') =>
    (await portal.call(as, `clusters?entityRef=${ref}`)).json;
  const workloadsOf = async (portal, name: string) =>
    (
      await portal.call(
        'reader',
        `entities/component/default/${name}/workloads`,
      )
    ).json.clusters.map(c =>
      [c.name, c.status, ...(c.items ?? []).map(item => item.name)].join(' '),
    );

  it("calls the official plugin's cluster as the user, with Periscope's own credential", async () => {
    const theirs = {
      authProvider: 'serviceAccount',
      serviceAccountToken: 'theirs',
    };
    const clusters = [
      {
        name: 'periscope',
        title: 'Production',
        url: env.cluster.server,
        caData: btoa(env.cluster.ca),
        ...theirs,
      },
      { name: 'insecure', url: other.server, skipTLSVerify: true, ...theirs },
      { name: 'Prod EU', url: env.cluster.server, ...theirs },
    ];
    const tokenFile = join(env.cluster.dir, '{name}-token');
    const portal = await env.startPortal({
      credentials: [],
      periscope: {
        fromKubernetesPlugin: [{ names: ['*'], backend: 'token', tokenFile }],
      },
      config: {
        kubernetes: { clusterLocatorMethods: [{ type: 'config', clusters }] },
      },
      entities: [
        annotated('old', { 'backstage.io/kubernetes-cluster': 'Prod EU' }),
      ],
    });
    expect(portal.logLines.join()).toContain(
      'The cluster "insecure" of fromKubernetesPlugin is skipped',
    );

    const reply = await portal.call('writer', `clusters/periscope/${PODS}`);
    expect(await env.apiEventOf(reply)).toMatchObject({
      user: { username: 'system:serviceaccount:periscope:periscope-bridge' },
      impersonatedUser: { username: 'user:default/writer' },
    });
    expect((await portal.call('admin', 'clusters')).json).toMatchObject({
      items: [{ title: 'Production', source: 'config', status: 'ok' }],
      problems: [],
      skipped: [
        { name: 'insecure', message: expect.stringContaining('verifies TLS') },
      ],
    });
    expect((await portal.call('reader', 'clusters')).text).not.toContain(
      'insecure',
    );
    expect(await workloadsOf(portal, 'old')).toEqual(['periscope ok found']);
    expect(other.connections).toBe(0);
  });

  describe('cluster entities that were written for the official plugin', () => {
    let portal;
    const rejected = () => ({
      ...clusterEntity('legacy', other, ELSEWHERE),
      relations: [
        { type: 'ownedBy', targetRef: 'group:default/engineering' },
        { type: 'ownedBy', targetRef: 'user:default/triager' },
      ],
    });

    beforeAll(async () => {
      portal = await env.startPortal({
        credentials: [{ backend: 'agent', names: ['edge'] }],
        clusters: [configured('prod'), { name: 'spare', backend: 'agent' }],
        entities: [
          clusterEntity('prod', other, {
            ...ELSEWHERE,
            'kubernetes.io/skip-tls-verify': 'true',
          }),
          clusterEntity(
            'production',
            { server: `${env.cluster.server}/` },
            ELSEWHERE,
          ),
          clusterEntity('edge', env.cluster),
          rejected(),
          dependent('related', 'production'),
          dependent('lost', 'legacy'),
          dependent('anywhere', 'database'),
          annotated('named', {
            'backstage.io/kubernetes-cluster': 'production',
          }),
        ],
      });
    });

    it.each(['prod', 'production'])(
      'lets the entity %s stand for the configured cluster',
      async name => {
        expect(
          await clustersOf(portal, `resource:${name}`, 'admin'),
        ).toMatchObject({
          items: [{ name: 'prod', source: 'config', status: 'ok' }],
          problems: [],
        });
        expect(other.connections).toBe(0);
      },
    );

    it("keeps an agent's entity a cluster of its own, whatever server it names", async () => {
      expect((await clustersOf(portal, 'resource:edge')).items).toMatchObject([
        { name: 'edge', backend: 'agent' },
      ]);
    });

    it.each(['related', 'named'])(
      "gives the service %s that cluster's workloads",
      async name => {
        expect(await workloadsOf(portal, name)).toEqual(['prod ok found']);
        expect((await clustersOf(portal, name)).items).toMatchObject([
          { name: 'prod' },
        ]);
      },
    );

    it.each([
      ['admin', 'the admin tier', true],
      ['writer', 'a group that owns it', true],
      ['triager', 'ownership of it', true],
      ['maintainer', 'neither', false],
      ['reader', 'neither', false],
    ])('shows a rejection to %s, who has %s: %s', async (user, _, isShown) => {
      const { text, json } = await portal.call(user, 'clusters');
      expect(json.problems.map(({ entityRef }) => entityRef)).toEqual(
        isShown ? ['resource:default/legacy'] : [],
      );
      expect(text.includes('legacy')).toBe(isShown);
    });

    it('shows a rejection to an audit admin, and logs it once', async () => {
      const audited = await env.startPortal({
        authorization: { defaultTier: 'read' },
        entities: [rejected()],
      });
      expect(
        (await audited.call('auditor', 'clusters')).json.problems,
      ).toHaveLength(1);
      expect(
        portal.logLines.filter(line => line.includes('legacy is rejected')),
      ).toHaveLength(1);
    });

    it('sends a service that depends on a rejected entity to no other cluster', async () => {
      expect(await workloadsOf(portal, 'lost')).toEqual([
        'resource:default/legacy unreachable',
      ]);
      expect(await clustersOf(portal, 'lost')).toEqual({
        items: [],
        problems: [],
        unregistered: ['resource:default/legacy'],
      });
      expect((await clustersOf(portal, 'anywhere')).items).toHaveLength(3);
    });

    it('does the same past the number of rejected entities that it keeps', async () => {
      const crowd = Array.from({ length: MAX_UNADMITTED }, (_, i) =>
        clusterEntity(`crowd-${i}`, { server: other.server }, ELSEWHERE),
      );
      const crowded = await env.startPortal({
        entities: [...crowd, rejected(), dependent('lost', 'legacy')],
      });
      expect((await clustersOf(crowded, 'lost')).items).toEqual([]);
      const { items, problems } = (await crowded.call('admin', 'clusters'))
        .json;
      expect([items.length, problems.length]).toEqual([1, 200]);
    });
  });

  it("admits the GKE provider's entities by an address range", async () => {
    const { port } = new URL(env.cluster.server);
    const discovered = (
      name: string,
      host: string,
      location = 'gcp-gke:europe-west1-b',
    ) =>
      clusterEntity(
        name,
        { server: `https://${host}:${port}`, ca: env.cluster.ca },
        { [LOCATION]: location, 'kubernetes.io/auth-provider': 'google' },
      );
    const portal = await env.startPortal({
      credentials: [
        {
          tokenFile: env.tokenFile,
          locations: ['gcp-gke:*'],
          servers: [`127.0.0.0/30:${port}`],
        },
      ],
      entities: [
        discovered('inside', '127.0.0.1'),
        discovered('outside', '127.0.0.4'),
        discovered('written', '127.0.0.1', ELSEWHERE[LOCATION]),
      ],
    });
    expect(
      (await portal.call('reader', `clusters/inside/${PODS}`)).status,
    ).toBe(200);
    const { items, problems } = (await portal.call('admin', 'clusters')).json;
    expect(items).toMatchObject([{ name: 'inside' }]);
    expect(
      Object.fromEntries(problems.map(p => [p.entityRef, p.message])),
    ).toMatchObject({
      'resource:default/outside': expect.stringContaining(
        'not among the servers',
      ),
      'resource:default/written': expect.stringContaining(
        'not among the locations',
      ),
    });
  });
});
