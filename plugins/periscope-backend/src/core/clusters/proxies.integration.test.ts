import {
  CertificateAuthority,
  describeWith,
  freePort,
  repoPath,
  waitFor,
} from '@periscope/sandbox';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { clusterEntity } from '../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import {
  CHECKOUT_LABELS,
  containers,
  pod,
} from '../../__testUtils__/manifests';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import {
  PROXIED_HOST,
  resolveProxiedHost,
  TestProxy,
} from '../../__testUtils__/TestProxy';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const { runInProcess } = jest.requireActual(
  repoPath('packages/cli/src/__testUtils__/runInProcess'),
);

const LOGIN = { plain: 'me:hunter2@/%', inUrl: 'me:hunter2%40%2F%25' };

describeWith(['cluster'], 'proxies', () => {
  const env = useSandboxPortal({ route: 'direct' });
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const running = [];
  let proxyCa;
  let count = 0;

  async function startProxy(options = {}) {
    running.push(await TestProxy.start({ login: LOGIN.plain, ...options }));
    return running.at(-1);
  }
  const setEnv = (variables: NodeJS.ProcessEnv) =>
    jest.replaceProperty(process, 'env', {
      ...Object.fromEntries(
        Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)),
      ),
      ...variables,
    });
  const asTheGuideSays = (HTTPS_PROXY: string, more = {}) =>
    setEnv({ NODE_USE_ENV_PROXY: '1', HTTPS_PROXY, ...more });
  const byName = () => env.cluster.server.replace('127.0.0.1', PROXIED_HOST);

  async function kubeconfig(cluster = {}) {
    const path = join(await mkdtemp(join(env.cluster.dir, 'proxy-')), 'config');
    const entry = {
      server: byName(),
      'tls-server-name': 'localhost',
      'certificate-authority-data': btoa(env.cluster.ca + proxyCa.cert),
      ...cluster,
    };
    await writeFile(
      path,
      JSON.stringify({
        'current-context': 'a',
        contexts: [{ name: 'a', context: { cluster: 'a', user: 'a' } }],
        clusters: [{ name: 'a', cluster: entry }],
        users: [{ name: 'a', user: { tokenFile: env.tokenFile } }],
      }),
    );
    return path;
  }
  const start = async (cluster = {}) =>
    env.startPortal({
      credentials: [],
      clusters: [
        {
          name: 'test',
          backend: 'kubeconfig',
          kubeconfigFile: await kubeconfig(cluster),
        },
      ],
    });
  const failureOf = async portal => {
    const reply = await portal.proxy('reader', '/api');
    expect(reply.status).toBe(502);
    expect(reply.text + portal.logLines.join()).not.toContain('hunter2');
    return reply.json.message;
  };

  /** Each of the three has connections of its own, so each must add to the proxy's. */
  async function expectAllThrough(proxy, portal) {
    expect((await portal.proxy('admin', '/api')).status).toBe(200);
    expect((await portal.proxy('admin', '/apis')).status).toBe(200);
    expect(proxy.connections).toEqual([new URL(byName()).host]);

    const shell = await ShellClient.open(portal, 'admin', execPath(['cat']));
    shell.write('through the proxy');
    await shell.sees('through the proxy');
    // A connection that did not go through the proxy would outlast this.
    proxy.cut();
    await shell.closed;

    const client = await LiveClient.open(
      portal,
      tokenOf('admin'),
      'component:default/checkout',
    );
    const watches = async (stage: string) =>
      (await env.cluster.auditLog()).filter(
        event =>
          event.verb === 'watch' &&
          event.stage === stage &&
          event.objectRef.resource === 'pods' &&
          event.impersonatedUser?.username === 'user:default/admin',
      ).length;
    count++;
    await waitFor(
      'the watch',
      async () => (await watches('ResponseStarted')) >= count,
    );
    const ended = await watches('ResponseComplete');
    proxy.cut();
    await waitFor(
      'its end',
      async () => (await watches('ResponseComplete')) > ended,
    );
    const name = `seen-${count}`;
    await env.cluster.admin.apply(
      pod(name, { containers: containers('idle') }, CHECKOUT_LABELS),
    );
    await client.until('the pod', ({ items }) =>
      items.some(item => item.name === name),
    );
    client.socket.terminate();
    count = await watches('ResponseStarted');
  }

  beforeAll(async () => {
    proxyCa = await CertificateAuthority.create('proxy-ca');
    await env.cluster.admin.apply(
      pod('web', { containers: containers('idle') }),
    );
    await kubectl('wait', 'pod/web', '--for=condition=Ready');
  });
  beforeEach(() => {
    resolveProxiedHost();
    setEnv({});
  });
  afterEach(() => {
    running.splice(0).forEach(one => one.stop());
    jest.restoreAllMocks();
  });

  it('sends calls, shells and watches through HTTPS_PROXY', async () => {
    const proxy = await startProxy();
    asTheGuideSays(proxy.url(LOGIN.inUrl), {
      NO_PROXY: 'localhost,10.0.0.0/8',
    });
    await expectAllThrough(proxy, await start());
    expect(new Set(proxy.connections).size).toBe(1);
  });

  it.each(['https', 'socks5'])(
    "sends them through a kubeconfig's %s:// proxy, whatever the environment says, as kubectl does",
    async scheme => {
      const proxy = await startProxy(
        scheme === 'https'
          ? { tls: await proxyCa.issue('proxy') }
          : { socks: true },
      );
      const other = await startProxy();
      asTheGuideSays(other.url(LOGIN.inUrl), { NO_PROXY: '*' });
      const cluster = { 'proxy-url': proxy.url(LOGIN.inUrl) };
      await expectAllThrough(proxy, await start(cluster));
      await kubectl(
        'get',
        '--raw=/api',
        `--kubeconfig=${await kubeconfig(cluster)}`,
      );
      expect(other.connections).toEqual([]);
    },
  );

  it.each([
    ['NO_PROXY lists the cluster', { NO_PROXY: '.cluster.test' }],
    ['NODE_USE_ENV_PROXY is not set', { NODE_USE_ENV_PROXY: '' }],
  ])('connects directly if %s', async (_, more) => {
    const proxy = await startProxy();
    asTheGuideSays(proxy.url(LOGIN.inUrl), more);
    expect((await (await start()).proxy('reader', '/api')).status).toBe(200);
    expect(proxy.connections).toEqual([]);
  });

  it('names the proxy as the cause, and never its password', async () => {
    const proxy = await startProxy();
    expect(
      await failureOf(await start({ 'proxy-url': proxy.url('me:hunter2') })),
    ).toContain(
      'the proxy in its proxy-url rejected the user name or password (407)',
    );

    asTheGuideSays(proxy.url(LOGIN.inUrl));
    const portal = await start();
    proxy.status = 403;
    expect(await failureOf(portal)).toContain(
      'the proxy in HTTPS_PROXY did not connect to it, and answered 403',
    );
    await portal.proxy('admin', '/api/v1/namespaces/shop/pods/web', {
      method: 'DELETE',
    });
    expect(await portal.records()).toMatchObject([
      { verb: 'delete', outcome: 'failure' },
    ]);
    proxy.stop();
    expect(await failureOf(portal)).toContain(
      'the connection to the proxy in HTTPS_PROXY failed (ECONNREFUSED)',
    );

    setEnv({ HTTPS_PROXY: 'http://me:hunter2@127.0.0.1:1' });
    expect(
      await failureOf(
        await start({ server: `https://${PROXIED_HOST}:${await freePort()}` }),
      ),
    ).toContain('used only with NODE_USE_ENV_PROXY=1');
  });

  describe('before a server with a certificate for its name', () => {
    let mock;
    let server;
    beforeAll(async () => {
      mock = await MockCluster.start();
      mock.https.setSecureContext(
        await proxyCa.issue('mock', undefined, [PROXIED_HOST]),
      );
      server = mock.server.replace('127.0.0.1', PROXIED_HOST);
    });
    afterAll(() => mock.stop());

    async function startForEntity(credential, annotations = {}) {
      const portal = await env.startPortal({
        credentials: [{ servers: [server], ...credential }],
        entities: [
          clusterEntity('listed', { server, ca: proxyCa.cert }, annotations),
        ],
      });
      return portal.call('reader', 'clusters/listed/proxy/api');
    }

    it('leaves the in-cluster backend out', async () => {
      const proxy = await startProxy();
      asTheGuideSays(proxy.url(LOGIN.inUrl), {
        KUBERNETES_SERVICE_HOST: PROXIED_HOST,
        KUBERNETES_SERVICE_PORT: new URL(server).port,
      });
      const { tokenFile } = mock;
      await writeFile(`${tokenFile}.crt`, proxyCa.cert);
      const portal = await env.startPortal({
        credentials: [],
        clusters: [
          {
            name: 'test',
            backend: 'in-cluster',
            tokenFile,
            caFile: `${tokenFile}.crt`,
          },
        ],
      });
      expect((await portal.proxy('reader', '/api')).status).toBe(200);
      expect(proxy.connections).toEqual([]);
    });

    it("lets an entity choose no proxy, nor take one from its credential's kubeconfig", async () => {
      const proxy = await startProxy();
      const url = proxy.url(LOGIN.inUrl);
      const reply = await startForEntity(
        {
          backend: 'kubeconfig',
          kubeconfigFile: await kubeconfig({ 'proxy-url': url }),
        },
        { 'kubernetes.io/proxy-url': url, 'proxy-url': url },
      );
      expect([reply.status, proxy.connections]).toEqual([200, []]);
    });

    it("does not trust an entity's CA certificate for the environment's proxy", async () => {
      const proxy = await startProxy({ tls: await proxyCa.issue('proxy') });
      asTheGuideSays(proxy.url(LOGIN.inUrl));
      const reply = await startForEntity({ tokenFile: mock.tokenFile });
      expect(reply.json.message).toContain(
        'the TLS certificate of the proxy in HTTPS_PROXY is not trusted',
      );
    });

    it('takes the periscope command to a cluster, and to the portal', async () => {
      const proxy = await startProxy();
      asTheGuideSays(proxy.url(LOGIN.inUrl));
      const file = await kubeconfig({ server, 'tls-server-name': undefined });
      mock.requests.length = 0;
      await runInProcess(['rbac', 'lint', `--kubeconfig=${file}`]);
      expect([mock.requests[0].url, proxy.connections]).toEqual([
        '/api',
        [new URL(server).host],
      ]);

      proxy.status = 403;
      // Running the command has restored the environment.
      asTheGuideSays(proxy.url(LOGIN.inUrl));
      const { stderr } = await runInProcess(['whoami', `--url=${server}`], {
        PERISCOPE_TOKEN: 'a',
      });
      expect(stderr).toContain(
        'the proxy in HTTPS_PROXY did not connect to it',
      );
      expect(stderr).not.toContain('hunter2');
    });
  });
});
