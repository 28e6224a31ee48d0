import { describeWith, waitFor } from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { clusterEntity } from '../../__testUtils__/entities';
import {
  ACCOUNT,
  clusterArn,
  MockAws,
  REGION,
  roleArn,
} from '../../__testUtils__/MockAws';
import { startFront } from '../../__testUtils__/startFront';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const PODS = 'clusters/prod/proxy/api/v1/namespaces/shop/pods';

describeWith(['cluster'], 'the eks backend, against mocks for AWS', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const original = { ...process.env };
  let aws;
  let front;
  let tokens;
  let podToken;
  let nameInEks;

  beforeEach(async () => {
    aws = new MockAws();
    await aws.start();
    tokens = new Map();
    nameInEks = 'in-eks';
    front = await startFront(env, {
      accepts: token =>
        Boolean(
          tokens.set(token, aws.signerOfToken(token, nameInEks)).get(token),
        ),
    });
    aws.clusters.set('in-eks', { endpoint: front.server, ca: env.cluster.ca });
    podToken = join(env.cluster.dir, 'pod-token');
    await writeFile(podToken, 'pod-token');
    Object.keys(process.env)
      .filter(name => name.startsWith('AWS_'))
      .forEach(name => delete process.env[name]);
    Object.assign(process.env, {
      AWS_ENDPOINT_URL: aws.url,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_CONFIG_FILE: '/dev/null',
      AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    });
  });
  afterEach(() => [aws, front].forEach(server => server.stop()));
  afterAll(() => {
    process.env = original;
  });

  const useStaticKeys = () => {
    const keys = aws.keysOf('static');
    Object.assign(process.env, {
      AWS_ACCESS_KEY_ID: keys.AccessKeyId,
      AWS_SECRET_ACCESS_KEY: keys.SecretAccessKey,
    });
  };
  const start = (cluster = {}, more = {}) =>
    env.startPortal({
      clusters: [
        {
          name: 'prod',
          backend: 'eks',
          region: REGION,
          arn: clusterArn('in-eks'),
          ...cluster,
        },
      ],
      credentials: [],
      ...more,
    });
  const fromCatalog = (annotations, more = {}) =>
    env.startPortal({
      credentials: [
        { backend: 'eks', region: REGION, servers: [front.server] },
      ],
      entities: [clusterEntity('prod', { server: front.server }, annotations)],
      ...more,
    });

  it('takes the endpoint and the CA certificate from DescribeCluster, and keeps one token for many calls', async () => {
    useStaticKeys();
    const portal = await start();
    const replies = await Promise.all(
      ['reader', 'writer', 'admin'].map(as => portal.call(as, PODS)),
    );
    expect((await portal.call('reader', PODS)).status).toBe(200);
    expect((await env.apiEventOf(replies[1])).impersonatedUser.username).toBe(
      'user:default/writer',
    );
    expect([aws.calls, [...tokens.values()]]).toEqual([
      ['DescribeCluster in-eks as static'],
      ['static'],
    ]);
    expect(
      aws.signerOfToken([...tokens.keys()][0], 'another-cluster'),
    ).toBeUndefined();
  });

  it.each([
    [
      'Pod Identity',
      () => ({
        AWS_CONTAINER_CREDENTIALS_FULL_URI: `${aws.url}/pod-identity`,
        AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: podToken,
      }),
      'pod-identity',
    ],
    [
      'IRSA',
      () => ({
        AWS_ROLE_ARN: roleArn('irsa'),
        AWS_WEB_IDENTITY_TOKEN_FILE: podToken,
      }),
      'irsa',
    ],
  ])('signs as the role of %s', async (_, variables, role) => {
    Object.assign(process.env, variables());
    expect((await (await start()).call('reader', PODS)).status).toBe(200);
    expect([...tokens.values()]).toEqual([role]);
  });

  it("assumes the cluster's role, or the one that Backstage's AWS integration has for its account", async () => {
    useStaticKeys();
    await (
      await start({ assumeRole: roleArn('own'), externalId: 'x1' })
    ).call('reader', PODS);
    const config = {
      aws: {
        accounts: [
          { accountId: ACCOUNT, roleName: 'of-account', region: REGION },
        ],
      },
    };
    await (await start({}, { config })).call('reader', PODS);
    expect([...tokens.values()]).toEqual(['own', 'of-account']);
    expect(aws.calls.filter(call => call.startsWith('Assume'))).toEqual([
      'AssumeRole own with x1 as static',
      'AssumeRole of-account as static',
    ]);
  });

  it.each([
    ['aws-eusc', 'eusc-de-east-1', 'sts.eusc-de-east-1.amazonaws.eu'],
    ['aws-iso', 'us-iso-east-1', 'sts.us-iso-east-1.c2s.ic.gov'],
  ])('works in the partition %s', async (partition, region, stsHost) => {
    useStaticKeys();
    aws.place = { partition, region, stsHost };
    const portal = await start({
      region,
      arn: clusterArn('in-eks', aws.place),
      assumeRole: roleArn('own', aws.place),
    });
    expect((await portal.call('reader', PODS)).status).toBe(200);
    expect([...tokens.values()]).toEqual(['own']);
  });

  it('signs anew before a session ends, and goes on while the EKS API is down', async () => {
    useStaticKeys();
    aws.sessionMs = 6000;
    const portal = await start({ assumeRole: roleArn('short') });
    await portal.call('reader', PODS);
    aws.clusters.clear();
    await waitFor('two renewals', async () => {
      await portal.call('reader', PODS);
      return tokens.size > 2;
    });
    expect(new Set(tokens.values())).toEqual(new Set(['short']));
  });

  it('sends nothing to a cluster if the keys are wrong, or find it in another account', async () => {
    useStaticKeys();
    const elsewhere = await start({
      arn: clusterArn('in-eks').replace(ACCOUNT, '444455556666'),
    });
    expect((await elsewhere.call('reader', PODS)).json.message).toContain(
      'AWS gives Periscope no credential or address',
    );
    expect(elsewhere.logLines.join()).toContain(
      'Set assumeRole to a role in that account',
    );
    process.env.AWS_SECRET_ACCESS_KEY = 'wrong';
    expect((await (await start()).call('reader', PODS)).status).toBe(502);
    expect(tokens.size).toBe(0);
  });

  it('admits a cluster from the catalog, whose entity cannot choose a role', async () => {
    useStaticKeys();
    const portal = await fromCatalog({
      'kubernetes.io/x-k8s-aws-id': 'in-eks',
      'kubernetes.io/aws-assume-role': roleArn('admin'),
    });
    expect((await portal.call('reader', PODS)).status).toBe(200);
    expect(aws.calls).toEqual(['DescribeCluster in-eks as static']);
  });

  it("sends no cluster's token to another's server, and takes no configured cluster for a new one", async () => {
    useStaticKeys();
    aws.clusters.set('other', {
      endpoint: env.cluster.server,
      ca: env.cluster.ca,
    });
    expect(
      (
        await (
          await fromCatalog({ 'kubernetes.io/x-k8s-aws-id': 'other' })
        ).call('reader', PODS)
      ).status,
    ).toBe(502);
    expect(tokens.size).toBe(0);

    const portal = await fromCatalog(
      {},
      {
        clusters: [
          { name: 'known', backend: 'eks', arn: clusterArn('in-eks') },
        ],
      },
    );
    const { items, problems } = (
      await portal.call('admin', 'clusters?entityRef=resource:prod')
    ).json;
    expect([items.map(({ name }) => name), problems]).toEqual([['known'], []]);
  });

  describe("with entities from Backstage's EKS processor", () => {
    const discovered = (arn = clusterArn('Prod_EU')) =>
      clusterEntity(
        'prod-eu',
        { server: front.server, ca: env.cluster.ca },
        {
          'backstage.io/managed-by-location': `aws-eks:${ACCOUNT}/${REGION}`,
          'amazonaws.com/account-id': ACCOUNT,
          'amazonaws.com/arn': arn,
          'kubernetes.io/auth-provider': 'aws',
          'kubernetes.io/x-k8s-aws-id': 'prod-eu',
          'kubernetes.io/aws-assume-role': roleArn('admin'),
        },
      );
    const withEntry = (entry, entity = discovered(), more = {}) =>
      env.startPortal({
        credentials: [{ backend: 'eks', locations: ['aws-eks:*'], ...entry }],
        entities: [entity],
        ...more,
      });
    const ACCOUNTS = {
      accounts: ['444455556666', ACCOUNT],
      regions: ['us-east-1', REGION],
    };
    const podsOf = portal =>
      portal.call('reader', PODS.replace('prod', 'prod-eu'));

    beforeEach(() => {
      useStaticKeys();
      nameInEks = 'Prod_EU';
      aws.clusters.set(nameInEks, aws.clusters.get('in-eks'));
    });

    it("serves listed accounts and regions with one entry, in the entry's role", async () => {
      const portal = await withEntry({
        ...ACCOUNTS,
        assumeRole: 'arn:aws:iam::{account}:role/in-{account}',
      });
      expect((await podsOf(portal)).status).toBe(200);
      expect(aws.calls).toEqual([
        `AssumeRole in-${ACCOUNT} as static`,
        `DescribeCluster Prod_EU as in-${ACCOUNT}`,
      ]);
    });

    it("takes the account's credentials from Backstage's AWS settings", async () => {
      const accounts = [
        { accountId: ACCOUNT, roleName: 'of-account', region: REGION },
      ];
      const portal = await withEntry(ACCOUNTS, discovered(), {
        config: { aws: { accounts } },
      });
      expect((await podsOf(portal)).status).toBe(200);
      expect([...tokens.values()]).toEqual(['of-account']);
    });

    it('finds the name in EKS for an entry with one region and its servers', async () => {
      const portal = await withEntry({
        region: REGION,
        servers: [front.server],
      });
      expect((await podsOf(portal)).status).toBe(200);
      expect(aws.calls).toEqual(['DescribeCluster Prod_EU as static']);
    });

    it.each([
      [
        'another account',
        clusterArn('Prod_EU').replace(ACCOUNT, '777788889999'),
        '777788889999 and eu-west-1, are not among',
      ],
      [
        'another region',
        clusterArn('Prod_EU').replace(REGION, 'eu-north-1'),
        'and eu-north-1, are not among',
      ],
      ['no ARN', '', 'needs the annotation amazonaws.com/arn'],
    ])('asks AWS nothing for an entity with %s', async (_, arn, why) => {
      const portal = await withEntry(ACCOUNTS, discovered(arn));
      const { json } = await portal.call(
        'admin',
        'clusters?entityRef=resource:prod-eu',
      );
      expect(json).toMatchObject({
        items: [],
        problems: [{ message: expect.stringContaining(why) }],
      });
      expect(aws.calls).toEqual([]);
    });

    it('sends no token unless EKS confirms the server and the ARN', async () => {
      const claimed = discovered(
        clusterArn('Prod_EU').replace(ACCOUNT, '444455556666'),
      );
      expect((await podsOf(await withEntry(ACCOUNTS, claimed))).status).toBe(
        502,
      );
      aws.clusters.set(nameInEks, {
        endpoint: env.cluster.server,
        ca: env.cluster.ca,
      });
      expect((await podsOf(await withEntry(ACCOUNTS))).status).toBe(502);
      expect(tokens.size).toBe(0);
    });

    it("lets an entity with a configured cluster's ARN stand for it while EKS is down", async () => {
      aws.clusters.clear();
      const portal = await withEntry(ACCOUNTS, discovered(), {
        clusters: [
          { name: 'known', backend: 'eks', arn: clusterArn('Prod_EU') },
        ],
      });
      const { json } = await portal.call(
        'admin',
        'clusters?entityRef=resource:prod-eu',
      );
      expect(json).toMatchObject({ items: [{ name: 'known' }], problems: [] });
    });

    it.each([[{ region: REGION }], [{ arn: clusterArn('{name}') }]])(
      'takes the same cluster from the official plugin, with %j',
      async keys => {
        const clusters = [
          {
            name: 'Prod_EU',
            url: front.server,
            authProvider: 'aws',
            assumeRole: roleArn('theirs'),
          },
        ];
        const portal = await env.startPortal({
          credentials: [],
          periscope: {
            fromKubernetesPlugin: [{ names: ['*'], backend: 'eks', ...keys }],
          },
          config: {
            kubernetes: {
              clusterLocatorMethods: [{ type: 'config', clusters }],
            },
          },
        });
        const reply = await portal.call(
          'reader',
          PODS.replace('prod', 'Prod_EU'),
        );
        expect(reply.status).toBe(200);
        expect(aws.calls).toEqual(['DescribeCluster Prod_EU as static']);
      },
    );
  });
});
