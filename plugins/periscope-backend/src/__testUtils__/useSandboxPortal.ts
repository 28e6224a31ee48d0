import { mockCredentials } from '@backstage/backend-test-utils';
import {
  ApiAuditEvent,
  cachedBinaries,
  CertificateAuthority,
  ClusterAdmin,
  describeWith,
  freePort,
  installAgent,
  installPeriscopeRbac,
  leaseTestCluster,
  LocalAgent,
  SandboxCluster,
  startTestCluster,
  TestCluster,
  waitFor,
  waitForAdmission,
} from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { createServer, Server } from 'node:https';
import { join } from 'node:path';
import { clusterEntity } from './entities';
import { PortalOptions, Reply, TestPortal } from './TestPortal';

export interface SandboxPortal {
  cluster: SandboxCluster;
  tokenFile: string;
  portal: TestPortal;
  /** Another portal on the same cluster. It is stopped with the suite. */
  startPortal(options?: PortalOptions): Promise<TestPortal>;
  /** Upgrades the periscope-rbac chart to these values, and waits until the API server goes by them. */
  installRbac(values?: object): Promise<void>;
  /** What the API server's own audit log says of the call that got this reply. */
  apiEventOf(reply: Reply): Promise<ApiAuditEvent>;
  /** Real kubectl, going through the proxy route as a user. */
  kubectlAs(user: string): Promise<ClusterAdmin>;
}

export type Route = 'direct' | 'tunnelled';

/** Runs a suite twice: with a credential in the portal, and through the agent. */
export function describeBothRoutes(
  name: string,
  suite: (route: Route) => void,
): void {
  for (const route of ['direct', 'tunnelled'] as const) {
    describeWith(['cluster'], `${name} (${route})`, () => suite(route));
  }
}

/** Gives a suite a real cluster, registered as `test`, and a portal in front of it. Further portals are direct. */
export function useSandboxPortal({
  route = (process.env.PERISCOPE_TEST_ROUTE ?? 'direct') as Route,
  agentValues = {},
  apiServerFlags,
  ownCluster = Boolean(apiServerFlags),
}: {
  route?: Route;
  agentValues?: object;
  apiServerFlags?: Record<string, string | number | boolean>;
  /** For a suite that stops or starts the control plane's programs, or issues certificates. Others share clusters in turn. */
  ownCluster?: boolean;
} = {}): SandboxPortal {
  let sandbox: TestCluster;
  let agent: LocalAgent | undefined;
  const portals: TestPortal[] = [];
  const servers: Server[] = [];

  const self = {
    async startPortal(options: PortalOptions = {}) {
      const { cluster, tokenFile } = sandbox;
      const portal = await TestPortal.start({
        credentials: [{ tokenFile, servers: [cluster.server] }],
        ...options,
        entities: [clusterEntity('test', cluster), ...(options.entities ?? [])],
      });
      portals.push(portal);
      return portal;
    },

    async installRbac(values: object = {}) {
      const { admin } = sandbox.cluster;
      await installPeriscopeRbac(admin, sandbox.tokenFile, values);
      await waitForAdmission(admin);
    },

    apiEventOf: (reply: Reply) =>
      waitFor(
        'the API server to log the call',
        async () =>
          (await sandbox.cluster.auditLog()).findLast(
            event => event.auditID === reply.headers['audit-id'],
          ),
        { timeoutMs: 10_000 },
      ),

    async kubectlAs(user: string) {
      // kubectl sends a token only over TLS, so the portal gets the ingress that it would have in production.
      const ca = await CertificateAuthority.create('ingress');
      const ingress = createServer(await ca.issue('portal'), (req, res) => {
        const { method, url: path, headers } = req;
        const target = { host: '127.0.0.1', port: self.portal.port };
        req.pipe(
          request({ ...target, method, path, headers }, answer =>
            answer.pipe(res.writeHead(answer.statusCode!, answer.headers)),
          ),
        );
      });
      const port = await freePort();
      servers.push(ingress.listen(port, '127.0.0.1'));

      const { dir } = sandbox.cluster;
      const cluster = {
        server: `https://127.0.0.1:${port}/api/periscope/clusters/test/proxy`,
        'certificate-authority-data': btoa(ca.cert),
      };
      const token = mockCredentials.user.token(`user:default/${user}`);
      const kubeconfig = join(dir, `kubeconfig-${port}`);
      await writeFile(
        kubeconfig,
        JSON.stringify({
          clusters: [{ name: 'portal', cluster }],
          users: [{ name: user, user: { token } }],
          contexts: [
            {
              name: 'portal',
              context: { cluster: 'portal', user, namespace: 'shop' },
            },
          ],
          'current-context': 'portal',
        }),
      );
      return new ClusterAdmin(kubeconfig, cachedBinaries()!, {
        KUBECACHEDIR: join(dir, 'kubectl-cache'),
      });
    },
  } as SandboxPortal;

  beforeAll(async () => {
    sandbox = ownCluster
      ? await startTestCluster({ apiServer: apiServerFlags })
      : ((await leaseTestCluster()) as TestCluster);
    self.cluster = sandbox.cluster;
    self.tokenFile = sandbox.tokenFile;
    if (route === 'direct') {
      self.portal = await self.startPortal();
      return;
    }
    self.portal = await self.startPortal({
      credentials: [{ backend: 'agent', names: ['test'] }],
    });
    const minted = await self.portal.call(
      'admin',
      'clusters/test/agent/token',
      {
        method: 'POST',
      },
    );
    await installAgent(self.cluster.admin, {
      portalUrl: `http://127.0.0.1:${self.portal.port}`,
      cluster: 'test',
      token: minted.json.token,
      replicas: 0,
      ...agentValues,
    });
    agent = await LocalAgent.start(self.cluster);
    await agent.ready();
  });

  afterAll(async () => {
    servers.forEach(server => server.close().closeAllConnections());
    await agent?.stop();
    await Promise.all(portals.map(portal => portal.stop()));
    await sandbox?.stop();
  });

  return self;
}
