import {
  describeWith,
  repoPath,
  waitFor,
  writeBridgeToken,
} from '@periscope/sandbox';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startFront } from '../../__testUtils__/startFront';
import { TestProxy } from '../../__testUtils__/TestProxy';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const { runInProcess } = jest.requireActual(
  repoPath('packages/cli/src/__testUtils__/runInProcess'),
);

const PODS = '/api/v1/namespaces/shop/pods';
const BRIDGE = 'system:serviceaccount:periscope:periscope-bridge';

/** Prints what is in the file that it is given, and notes each run. */
const PLUGIN = `#!${process.execPath}
const fs = require('node:fs');
fs.appendFileSync(process.env.RUNS, process.env.KUBERNETES_EXEC_INFO + '\\n');
process.stdout.write(fs.readFileSync(process.argv[2]));
`;

describeWith(['cluster'], 'each way to connect', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const write = async (
    name: string,
    content: string | object,
    mode = 0o600,
  ) => {
    const path = join(env.cluster.dir, name);
    await writeFile(
      path,
      typeof content === 'string' ? content : JSON.stringify(content),
      { mode },
    );
    return path;
  };
  const token = async () => (await readFile(env.tokenFile, 'utf8')).trim();
  const start = cluster =>
    env.startPortal({
      clusters: [{ name: 'test', ...cluster }],
      credentials: [],
    });
  const kubeconfig = (user: object, cluster: object = {}) =>
    write('tried.kubeconfig', {
      'current-context': 'here',
      contexts: [
        { name: 'here', context: { cluster: 'here', user: 'here' } },
        { name: 'other', context: { cluster: 'here', user: 'other' } },
      ],
      clusters: [
        {
          name: 'here',
          cluster: {
            server: env.cluster.server,
            'certificate-authority': 'pki/ca.crt',
            ...cluster,
          },
        },
      ],
      users: [
        { name: 'here', user },
        { name: 'other', user: { token: 'a', as: 'root' } },
      ],
    });
  const withKubeconfig = async (user: object, cluster?: object) =>
    start({
      backend: 'kubeconfig',
      kubeconfigFile: await kubeconfig(user, cluster),
    });

  /** Who the API server took the credential for. */
  async function credentialOf(portal) {
    const reply = await portal.proxy('writer', PODS);
    expect(reply.status === 200 || reply.text).toBe(true);
    const { user, impersonatedUser } = await env.apiEventOf(reply);
    expect(impersonatedUser.username).toBe('user:default/writer');
    return user.username;
  }
  const recovers = portal =>
    waitFor(
      'the new credential',
      async () => (await portal.proxy('writer', PODS)).status === 200,
    );

  it('in-cluster: goes by the variables that a pod has', async () => {
    const cluster = {
      backend: 'in-cluster',
      tokenFile: env.tokenFile,
      caFile: join(env.cluster.dir, 'pki/ca.crt'),
    };
    delete process.env.KUBERNETES_SERVICE_HOST;
    await expect(start(cluster)).rejects.toThrow(
      'periscope.clusters[0]: in-cluster needs the backend to run in a pod',
    );
    const { hostname, port } = new URL(env.cluster.server);
    Object.assign(process.env, {
      KUBERNETES_SERVICE_HOST: hostname,
      KUBERNETES_SERVICE_PORT: port,
    });
    const portal = await start(cluster);
    expect(await credentialOf(portal)).toBe(BRIDGE);
    expect((await portal.call('writer', 'clusters')).json.items).toMatchObject([
      { backend: 'in-cluster', source: 'config' },
    ]);
  });

  it('token: picks up a rotated file', async () => {
    const tokenFile = await write('rotated', 'expired');
    const portal = await start({
      backend: 'token',
      server: env.cluster.server,
      caData: btoa(env.cluster.ca),
      tokenFile,
    });
    expect((await portal.proxy('writer', PODS)).json.message).toContain(
      "does not accept Periscope's credential",
    );
    await writeBridgeToken(env.cluster.admin, tokenFile);
    await recovers(portal);
    expect(await credentialOf(portal)).toBe(BRIDGE);
  });

  it('token: reaches a server under a path prefix', async () => {
    const front = await startFront(env, {
      prefix: '/k8s/clusters/c-1',
      accepts: given => given === 'of-the-gateway',
    });
    try {
      expect(
        await credentialOf(
          await start({
            backend: 'token',
            server: `${front.server}/`,
            caData: env.cluster.ca,
            token: 'of-the-gateway',
          }),
        ),
      ).toBe(BRIDGE);
    } finally {
      front.stop();
    }
  });

  it('kubeconfig: takes a token, or a token file beside it', async () => {
    expect(
      await credentialOf(await withKubeconfig({ token: await token() })),
    ).toBe(BRIDGE);
    expect(
      await credentialOf(
        await withKubeconfig({ token: 'old', tokenFile: 'periscope-token' }),
      ),
    ).toBe(BRIDGE);
  });

  it('kubeconfig: takes a certificate, and a rotated one', async () => {
    const [first, second] = await Promise.all(
      ['first', 'second'].map(name =>
        env.cluster.issuer.issue(name, 'periscope-bridge'),
      ),
    );
    const portal = await withKubeconfig({
      'client-certificate-data': btoa(first.cert),
      'client-key-data': btoa(first.key),
    });
    expect(await credentialOf(portal)).toBe('first');
    await kubeconfig({
      'client-certificate': await write('a.crt', second.cert),
      'client-key': await write('a.key', second.key),
    });
    await waitFor(
      'the new certificate',
      async () => (await credentialOf(portal)) === 'second',
    );

    const mismatched = await withKubeconfig({
      'client-certificate-data': btoa(first.cert),
      'client-key-data': btoa(second.key),
    });
    expect((await mismatched.proxy('writer', PODS)).json.message).toContain(
      'certificate matches its key',
    );
  });

  it('kubeconfig: holds the certificate to tls-server-name', async () => {
    const user = { token: await token() };
    expect(
      await credentialOf(
        await withKubeconfig(user, { 'tls-server-name': 'localhost' }),
      ),
    ).toBe(BRIDGE);
    const portal = await withKubeconfig(user, {
      'tls-server-name': 'other.invalid',
    });
    expect((await portal.proxy('writer', PODS)).json.message).toContain(
      'not trusted for this host name',
    );
  });

  it('kubeconfig: gives its user, and not its server, to clusters from the catalog', async () => {
    const kubeconfigFile = await kubeconfig(
      { token: await token() },
      { server: 'https://unused.invalid' },
    );
    const portal = await env.startPortal({
      credentials: [
        {
          backend: 'kubeconfig',
          kubeconfigFile,
          servers: [env.cluster.server],
        },
      ],
    });
    expect(await credentialOf(portal)).toBe(BRIDGE);
  });

  describe('kubeconfig with an exec plugin', () => {
    const prints = (status: object) =>
      write('printed', {
        apiVersion: 'client.authentication.k8s.io/v1',
        kind: 'ExecCredential',
        status,
      });
    const runs = async () =>
      (await readFile(join(env.cluster.dir, 'runs'), 'utf8'))
        .split('\n')
        .filter(Boolean)
        .map(line => JSON.parse(line));
    const withPlugin = async (file: string, more = {}, cluster = {}) => {
      await write('plugin.cjs', PLUGIN, 0o700);
      const exec = {
        apiVersion: 'client.authentication.k8s.io/v1',
        command: './plugin.cjs',
        args: [file],
        env: [{ name: 'RUNS', value: await write('runs', '') }],
        interactiveMode: 'Never',
        provideClusterInfo: true,
      };
      return withKubeconfig({ exec: { ...exec, ...more } }, cluster);
    };

    it('runs it once for many calls, and tells it what kubectl does', async () => {
      const portal = await withPlugin(await prints({ token: await token() }));
      expect(
        await Promise.all([1, 2, 3].map(() => credentialOf(portal))),
      ).toEqual(Array(3).fill(BRIDGE));
      await env.cluster.admin.kubectl([
        'get',
        '--raw=/version',
        `--kubeconfig=${join(env.cluster.dir, 'tried.kubeconfig')}`,
      ]);
      const [ours, ...kubectls] = await runs();
      expect(kubectls).toHaveLength(1);
      expect(ours).toEqual(kubectls[0]);
    });

    it("passes on the cluster's extension and proxy, as kubectl does, here and in the periscope command", async () => {
      const proxy = await TestProxy.start({ login: 'me:pass word' });
      const extension = { audience: 'prod', scopes: ['a'], ttl: 60 };
      const portal = await withPlugin(
        await prints({ token: await token() }),
        {},
        {
          server: `${env.cluster.server}/`,
          'tls-server-name': 'localhost',
          'proxy-url': proxy.url('me:pass%20word'),
          'disable-compression': true,
          extensions: [
            { name: 'other', extension: { not: 'this' } },
            { name: 'client.authentication.k8s.io/exec', extension },
          ],
        },
      );
      const file = `--kubeconfig=${join(env.cluster.dir, 'tried.kubeconfig')}`;
      try {
        expect(await credentialOf(portal)).toBe(BRIDGE);
        await env.cluster.admin.kubectl(['get', '--raw=/version', file]);
        const before = proxy.connections.length;
        await runInProcess(['rbac', 'lint', file]);
        expect(proxy.connections.length).toBeGreaterThan(before);
      } finally {
        proxy.stop();
      }
      const [ours, kubectls, commands] = await runs();
      expect(kubectls.spec.cluster.config).toEqual(extension);
      expect([ours, commands]).toEqual([kubectls, kubectls]);
    });

    it('runs it again when its credential expires, or is rejected', async () => {
      const portal = await withPlugin(await prints({ token: 'rejected' }));
      expect((await portal.proxy('writer', PODS)).status).toBe(502);
      await prints({
        token: await token(),
        expirationTimestamp: new Date(Date.now() + 6000).toISOString(),
      });
      await recovers(portal);
      const { cert, key } = await env.cluster.issuer.issue(
        'from-plugin',
        'periscope-bridge',
      );
      await prints({ clientCertificateData: cert, clientKeyData: key });
      await waitFor(
        'the expiry',
        async () => (await credentialOf(portal)) === 'from-plugin',
      );
      expect(await runs()).toHaveLength(3);
    });

    it.each([
      [
        'prints something else',
        () => write('printed', 'token hunter2'),
        {},
        'did not print an ExecCredential',
      ],
      ['fails', async () => '/no/such/file', {}, 'failed (1): '],
      [
        'is not installed',
        async () => '--secret=hunter2',
        { command: 'no-such-plugin', installHint: 'Install it with apt' },
        'no-such-plugin failed (ENOENT): Install it with apt',
      ],
    ])('logs why, and nothing secret, if it %s', async (_, file, more, why) => {
      const portal = await withPlugin(await file(), more);
      const reply = await portal.proxy('writer', PODS);
      expect([reply.status, portal.logLines.join()]).toEqual([
        502,
        expect.stringContaining(why),
      ]);
      expect(reply.text + portal.logLines.join()).not.toContain('hunter2');
    });
  });

  it.each([
    [{ as: 'root' }, {}, 'user "here".as: Periscope says who each call is for'],
    [{ 'as-groups': ['system:masters'] }, {}, 'as-groups: Periscope says'],
    [{ 'as-uid': '1' }, {}, 'as-uid: Periscope says'],
    [{ 'as-user-extra': { a: ['b'] } }, {}, 'as-user-extra: Periscope says'],
    [{ 'auth-provider': { name: 'gcp' } }, {}, 'Use an exec plugin'],
    [
      { token: '' },
      {},
      'needs a token, a client certificate with its key, or an exec plugin',
    ],
    [{}, { 'insecure-skip-tls-verify': true }, 'always verifies TLS'],
    [
      {},
      { 'proxy-url': 'ftp://127.0.0.1:1' },
      'proxy-url: expected an http://',
    ],
    [{}, { server: 'http://127.0.0.1:1' }, 'expected an https:// URL'],
  ])('kubeconfig: stops start-up for %j %j', async (user, cluster, why) => {
    await expect(
      withKubeconfig({ token: 'a', ...user }, cluster),
    ).rejects.toThrow(why);
  });

  it('kubeconfig: rejects impersonation that is added later, and names the contexts', async () => {
    const user = { token: await token() };
    const portal = await withKubeconfig(user);
    const kubeconfigFile = await kubeconfig({ ...user, as: 'root' });
    expect((await portal.proxy('writer', PODS)).status).toBe(502);
    await expect(
      start({ backend: 'kubeconfig', kubeconfigFile, context: 'there' }),
    ).rejects.toThrow('has no context "there". Its contexts are: here, other');
  });
});
