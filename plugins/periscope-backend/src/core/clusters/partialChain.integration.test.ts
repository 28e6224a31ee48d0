import {
  cachedBinaries,
  CertificateAuthority,
  ClusterAdmin,
  describeWith,
  repoPath,
} from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { clusterEntity } from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { TestPortal } from '../../__testUtils__/TestPortal';
import {
  PROXIED_HOST,
  resolveProxiedHost,
} from '../../__testUtils__/TestProxy';

const { runInProcess } = jest.requireActual(
  repoPath('packages/cli/src/__testUtils__/runInProcess'),
);

describeWith(
  ['cluster'],
  'a server whose certificate is from an intermediate CA',
  () => {
    const certificates: Record<string, string> = {};
    let mock;
    let portal;
    let lookup;
    const configured = (ca: string, more = {}) => ({
      name: 'test',
      backend: 'token',
      server: mock.server,
      tokenFile: mock.tokenFile,
      caData: certificates[ca],
      ...more,
    });

    beforeAll(async () => {
      const root = await CertificateAuthority.create('root');
      const issuing = await root.intermediate('issuing');
      const { cert, key } = await issuing.issue('api', undefined, [
        PROXIED_HOST,
      ]);
      Object.assign(certificates, {
        root: root.cert,
        intermediate: issuing.cert,
        leaf: cert,
        sibling: (await root.intermediate('sibling')).cert,
      });
      mock = await MockCluster.start();
      mock.https.setSecureContext({ cert: cert + issuing.cert, key });
      lookup = resolveProxiedHost();
    });
    afterEach(() => portal?.stop());
    afterAll(async () => {
      lookup.mockRestore();
      await mock.stop();
    });

    it.each([
      ['root', true],
      ['intermediate', true],
      ['sibling', false],
    ])(
      'with only the %s CA certificate is trusted by kubectl, the backend and the command: %s',
      async (ca, isTrusted) => {
        const [caFile, kubeconfig] = ['crt', 'config'].map(
          end => `${mock.tokenFile}.${end}`,
        );
        await writeFile(caFile, certificates[ca]);
        const cluster = {
          server: mock.server,
          'certificate-authority': caFile,
        };
        await writeFile(
          kubeconfig,
          JSON.stringify({
            'current-context': 'a',
            contexts: [{ name: 'a', context: { cluster: 'a', user: 'a' } }],
            clusters: [{ name: 'a', cluster }],
            users: [{ name: 'a', user: { token: 'a' } }],
          }),
        );
        portal = await TestPortal.start({
          clusters: [configured(ca, { caData: undefined, caFile })],
        });
        const arrives = async (send: () => Promise<unknown>) => {
          mock.requests.length = 0;
          await send().catch(() => {});
          return mock.requests.length > 0;
        };
        const admin = new ClusterAdmin(kubeconfig, cachedBinaries());
        expect([
          await arrives(() => admin.kubectl(['get', '--raw=/api'])),
          await arrives(() => portal.proxy('reader', '/api')),
          await arrives(() =>
            runInProcess(['rbac', 'lint', `--kubeconfig=${kubeconfig}`]),
          ),
        ]).toEqual(Array(3).fill(isTrusted));
      },
    );

    it.each([
      ['root', 'leaf', 'TLS certificate is not trusted'],
      ['root', 'intermediate', 'must give the root CA certificate'],
      ['intermediate', 'root', 'CA certificate of the cluster test'],
    ])(
      'and is known by its %s gets no higher tiers through a wildcard and its %s',
      async (known, given, why) => {
        const server = mock.server.replace('127.0.0.1', PROXIED_HOST);
        portal = await TestPortal.start({
          clusters: [
            configured(known, {
              authorization: { groupTiers: { sre: 'read' } },
            }),
          ],
          credentials: [
            {
              tokenFile: mock.tokenFile,
              servers: [server.replace('api.', '*.')],
            },
          ],
          entities: [
            clusterEntity('alias', { server, ca: certificates[given] }),
          ],
        });
        expect((await portal.call('admin', 'clusters')).text).toContain(why);
        expect(
          (await portal.call('admin', 'clusters/alias/proxy/api')).status,
        ).not.toBe(200);
      },
    );
  },
);
