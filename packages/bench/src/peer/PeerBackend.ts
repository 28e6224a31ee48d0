import {
  ChildProgram,
  Demo,
  freePort,
  repoPath,
  waitFor,
} from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const ACCOUNT = 'official-plugin';

/** How the API server's audit log names the peer's credential. */
export const PEER_USER = `system:serviceaccount:default:${ACCOUNT}`;

/**
 * Backstage's official Kubernetes plugin, in a backend of its own beside a demo. It has the demo's services in its
 * catalog, takes the demo's user tokens, and knows the demo's `staging`.
 */
export class PeerBackend {
  /** `cluster` is added to the plugin's settings for that cluster. Given its settings, Periscope runs there too. */
  static async start(
    demo: Demo,
    cluster: object = {},
    periscope?: object,
  ): Promise<PeerBackend> {
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const config = {
      backend: {
        baseUrl: url,
        listen: { host: '127.0.0.1', port },
        database: { client: 'better-sqlite3', connection: ':memory:' },
      },
      discovery: {
        endpoints: [{ target: `${demo.url}/api/auth`, plugins: ['auth'] }],
      },
      catalog: {
        locations: [
          {
            type: 'file',
            target: repoPath('packages/sandbox/demo/services.yaml'),
          },
          ...(periscope
            ? [
                {
                  type: 'file',
                  target: repoPath('packages/sandbox/demo/org.yaml'),
                  rules: [{ allow: ['User', 'Group'] }],
                },
              ]
            : []),
        ],
      },
      periscope,
      kubernetes: {
        serviceLocatorMethod: { type: 'multiTenant' },
        clusterLocatorMethods: [
          {
            type: 'config',
            clusters: [{ ...(await accessToStaging(demo)), ...cluster }],
          },
        ],
      },
    };
    const configFile = join(demo.stateDir, `peer-${port}.yaml`);
    await writeFile(configFile, JSON.stringify(config), { mode: 0o600 });
    const program = new ChildProgram(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        'src/peer/backend.ts',
        '--config',
        configFile,
      ],
      {
        cwd: repoPath('packages/bench'),
        env: { WITH_PERISCOPE: periscope ? 'yes' : '' },
        logFile: join(demo.stateDir, `peer-${port}.log`),
      },
    );

    const peer = new PeerBackend(url, program);
    const token = await demo.tokenOf('reader');
    await waitFor(
      'the official plugin',
      () =>
        peer.call(token, 'catalog/entities/by-name/component/default/wishlist'),
      {
        signal: program.failure,
      },
    );
    if (periscope) {
      const writer = await demo.tokenOf('writer');
      await waitFor('its users', () => peer.call(writer, 'periscope/clusters'));
    }
    return peer;
  }

  private constructor(
    readonly url: string,
    private readonly program: ChildProgram,
  ) {}

  /** The answer's text. A body is posted as JSON. */
  async call(token: string, path: string, body?: object): Promise<string> {
    const response = await fetch(`${this.url}/api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
        // On loopback, compressing would only cost it time.
        'accept-encoding': 'identity',
      },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) {
      throw new Error(
        `The peer answered ${path} with ${response.status}: ${text}`,
      );
    }
    return text;
  }

  stop(): Promise<void> {
    return this.program.stop();
  }
}

/** A ServiceAccount of its own, which may view and not impersonate. */
async function accessToStaging(demo: Demo): Promise<object> {
  const admin = demo.admin('staging');
  const account = { name: ACCOUNT, namespace: 'default' };
  await admin.apply(
    { apiVersion: 'v1', kind: 'ServiceAccount', metadata: account },
    {
      apiVersion: 'rbac.authorization.k8s.io/v1',
      kind: 'ClusterRoleBinding',
      metadata: { name: ACCOUNT },
      roleRef: {
        apiGroup: 'rbac.authorization.k8s.io',
        kind: 'ClusterRole',
        name: 'view',
      },
      subjects: [{ kind: 'ServiceAccount', ...account }],
    },
  );
  const [{ cluster }] = JSON.parse(
    await admin.kubectl(['config', 'view', '--raw', '--output=json']),
  ).clusters;
  return {
    name: 'staging',
    url: cluster.server,
    caData: cluster['certificate-authority-data'],
    authProvider: 'serviceAccount',
    serviceAccountToken: (
      await admin.kubectl(['create', 'token', ACCOUNT, '--duration=2h'])
    ).trim(),
  };
}
