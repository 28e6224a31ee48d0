import { describeWith, waitFor } from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { clusterEntity } from '../__testUtils__/entities';
import {
  ACCOUNT,
  clusterArn,
  REGION,
  roleArn,
  StandInAws,
} from '../__testUtils__/StandInAws';
import { startFront } from '../__testUtils__/startFront';
import { useSandboxPortal } from '../__testUtils__/useSandboxPortal';

const PODS = 'clusters/prod/proxy/api/v1/namespaces/shop/pods';

describeWith(['cluster'], 'the eks backend, against stand-ins for AWS', () => {
  const env = useSandboxPortal();
  const original = { ...process.env };
  let aws;
  let front;
  let tokens;
  let podToken;

  beforeEach(async () => {
    aws = new StandInAws();
    await aws.start();
    tokens = new Map();
    front = await startFront(env, {
      accepts: token =>
        Boolean(
          tokens.set(token, aws.signerOfToken(token, 'in-eks')).get(token),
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

  it('takes the endpoint and the authority from DescribeCluster, and keeps one token for many calls', async () => {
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
    expect(
      (await portal.call('reader', 'clusters')).json.problems,
    ).toContainEqual({
      entityRef: 'resource:default/prod',
      message: expect.stringContaining(
        'Its server is that of the cluster known',
      ),
    });
  });
});
