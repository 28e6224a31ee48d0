import { mockServices } from '@backstage/backend-test-utils';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { readSettings } from './readSettings';

const read = periscope =>
  readSettings(mockServices.rootConfig({ data: { periscope } }));
const withAuthorization = more => ({
  authorization: { mode: 'tier', ...more },
});
const withCredential = more => ({
  ...withAuthorization(),
  catalog: {
    credentials: [
      {
        backend: 'token',
        tokenFile: __filename,
        locations: ['url:https://git.example.com/infra/clusters/blob/main/'],
        servers: ['https://*.k8s.example.com:6443'],
        ...more,
      },
    ],
  },
});
const CLUSTER = {
  name: 'prod',
  backend: 'token',
  server: 'https://prod.example.com',
  token: 'abc',
};
const CREDENTIAL = 'periscope.catalog.credentials[0]';

describe('readSettings', () => {
  it.each([
    [
      { authorization: { groupTiers: { dev: 'read' } } },
      'periscope.authorization.groupTiers is set, but no mode is',
    ],
    [
      { authorization: { defaultTier: 'read' } },
      'defaultTier is set, but no mode is',
    ],
    [
      { clusters: [{ ...CLUSTER, authorization: { groupTiers: {} } }] },
      'periscope.clusters[0].authorization.groupTiers is set, but no mode is',
    ],
    [
      withAuthorization({ mode: 'teir' }),
      'periscope.authorization.mode: Invalid option: expected one of "shared"|"tier"|"raw"',
    ],
    [
      withAuthorization({ groupPrefix: '' }),
      'periscope.authorization.groupPrefix: expected a prefix',
    ],
    [
      withAuthorization({ groupPrefix: 'system:x' }),
      'groupPrefix: it may not begin with system:',
    ],
    [
      withAuthorization({ groupPrefix: 'periscope-tier:' }),
      'groupPrefix: it may not begin with',
    ],
    [
      { clusters: [CLUSTER, { ...CLUSTER, name: 'Prod' }] },
      'periscope.clusters[1].name: another cluster is named prod',
    ],
    [
      { clusters: [{ ...CLUSTER, name: 'a/b' }] },
      'periscope.clusters[0].name: expected up to 63',
    ],
    [
      { clusters: [{ ...CLUSTER, server: 'http://a' }] },
      'periscope.clusters[0].server: expected an https:// URL',
    ],
    [
      { clusters: [{ ...CLUSTER, skipTLSVerify: true }] },
      'unknown key skipTLSVerify',
    ],
    [
      { clusters: [{ ...CLUSTER, tokenFile: __filename }] },
      'periscope.clusters[0]: give either tokenFile or token',
    ],
    [
      { clusters: [{ ...CLUSTER, caData: 'abc' }] },
      'caData: expected a PEM certificate',
    ],
    [
      { clusters: [{ name: 'a', backend: 'eks', arn: 'prod' }] },
      'arn: expected arn:aws:eks:',
    ],
    [
      {
        clusters: [
          {
            name: 'a',
            backend: 'eks',
            region: 'us-east-1',
            arn: 'arn:aws:eks:eu-west-1:111122223333:cluster/a',
          },
        ],
      },
      'its region is us-east-1, but its arn is in eu-west-1',
    ],
    [
      withAuthorization({ groupTiers: { dev: 'writer' } }),
      'periscope.authorization.groupTiers.dev: Invalid option: expected one of "read"|"triage"|"write"|"maintain"|"admin"',
    ],
    [
      withAuthorization({ groupTiers: { 'user:default/a': 'read' } }),
      'groupTiers.user:default/a: expected a group',
    ],
    [
      withAuthorization({
        groupTiers: { dev: 'read', 'group:default/Dev': 'admin' },
      }),
      'group:default/dev is listed with two tiers',
    ],
    [
      withAuthorization({ defaultTier: 'none' }),
      'periscope.authorization.defaultTier: Invalid option',
    ],
    [
      withAuthorization({ auditAdminGroups: 'security' }),
      'auditAdminGroups: Invalid input: expected array',
    ],
    [
      withAuthorization({ grouptiers: {} }),
      'unknown key grouptiers (allowed: mode, groupTiers, defaultTier, allowedGroups, auditAdminGroups, groupPrefix, includeGroups, forwardedGroups, requireReason, groupsFrom)',
    ],
    [
      { ...withAuthorization(), audit: { visibility: 'all' } },
      'periscope.audit.visibility: Invalid option: expected one of "self"|"namespace"',
    ],
    [
      { ...withAuthorization(), audit: { retentionDays: 0 } },
      'periscope.audit.retentionDays: ',
    ],
    [
      { ...withAuthorization(), audit: { previousKeys: ['old'] } },
      'periscope.audit.key: missing, though previousKeys is set',
    ],
    [
      withCredential({ backend: 'magic' }),
      `${CREDENTIAL}.backend: Invalid discriminator value. Expected 'token' | 'kubeconfig' | 'eks'`,
    ],
    [
      withCredential({ tokenFile: '/no/such/file' }),
      `${CREDENTIAL}.tokenFile: ENOENT`,
    ],
    [withCredential({ locations: [] }), `${CREDENTIAL}.locations: Too small`],
    [
      withCredential({ locations: ['https://git.example.com/'] }),
      `${CREDENTIAL}.locations[0]: expected type:target`,
    ],
    [
      withCredential({ locations: ['url:https://'] }),
      'must name at least a host',
    ],
    [
      withCredential({ servers: ['http://k8s.example.com'] }),
      `${CREDENTIAL}.servers[0]: expected an https:// URL`,
    ],
    [withCredential({ servers: ['https://*'] }), 'a * may only stand for'],
    [withCredential({ servers: ['https://*.com'] }), 'a * may only stand for'],
    [
      withCredential({ servers: ['https://prod-*.k8s.example.com'] }),
      'a * may only stand for',
    ],
    [
      withCredential({ authorization: { defaultTier: 'x' } }),
      `${CREDENTIAL}.authorization.defaultTier`,
    ],
  ])('names the key and what it allows (%#)', (periscope, message) => {
    expect(() => read(periscope)).toThrow(message);
  });

  it('is in shared mode by default', () => {
    expect(read(undefined).authorization.mode).toBe('shared');
  });

  it('stops start-up', async () => {
    await expect(
      TestPortal.start({ authorization: { defaultTier: 'root' } }),
    ).rejects.toThrow('periscope.authorization.defaultTier');
  });

  it('lets a credential turn the default tier off', () => {
    const { authorization, credentials } = read({
      ...withCredential({ authorization: { defaultTier: '' } }),
      ...withAuthorization({ defaultTier: 'read' }),
    });
    expect(authorization.defaultTier).toBe('read');
    expect(credentials[0].authorization.defaultTier).toBeNull();
  });

  const REPO = 'url:https://git.example.com/infra/clusters';
  it.each([
    [`${REPO}/blob/main/prod.yaml`, true],
    [`${REPO}/tree/main/eu/prod%201.yaml`, true],
    [`${REPO}/blob/main-fork/prod.yaml`, false],
    [`${REPO}-fork/blob/main/prod.yaml`, false],
    [`${REPO}/blob/main/../dev/prod.yaml`, false],
    [`${REPO}/blob/main/%2e%2E/dev/prod.yaml`, false],
    [`${REPO}/blob/main/.\t./dev/prod.yaml`, false],
    [`${REPO}/blob/main/a\\..\\..\\dev/prod.yaml`, false],
    [`${REPO}/blob/main/prod.yaml?at=dev`, false],
    ['file:/infra/clusters/blob/main/prod.yaml', false],
    ['', false],
  ])('takes the location %j: %s', (location, expected) => {
    expect(read(withCredential()).credentials[0].listsLocation(location)).toBe(
      expected,
    );
  });

  it('takes a listed location without a final slash as that file or that folder', () => {
    const [{ listsLocation }] = read(
      withCredential({ locations: ['file:/etc/clusters'] }),
    ).credentials;
    expect(
      ['', '/a.yaml', '-old/a.yaml'].map(rest =>
        listsLocation(`file:/etc/clusters${rest}`),
      ),
    ).toEqual([true, true, false]);
  });

  it.each([
    ['https://prod.k8s.example.com:6443', true],
    ['https://PROD.k8s.example.com:6443/', true],
    ['https://prod.k8s.example.com', false],
    ['https://k8s.example.com:6443', false],
    ['https://a.b.k8s.example.com:6443', false],
    ['https://prod.k8s.example.com.other.example:6443', false],
    ['https://prod.k8s-example.com:6443', false],
    [
      'https://prod.k8s.example.com:6443/api/v1/namespaces/a/services/b/proxy',
      false,
    ],
  ])('takes the server %s: %s', (server, expected) => {
    expect(
      read(withCredential()).credentials[0].listsServer(new URL(server)),
    ).toBe(expected);
  });
});
