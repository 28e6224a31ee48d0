import { readdir, readFile, writeFile } from 'node:fs/promises';
import { get } from 'node:https';
import { join } from 'node:path';
import { cachedBinaries } from '../binaries/binaryCache';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { freePort } from '../process/freePort';
import { describeWith } from '../testing/describeWith';
import { startTestCluster } from '../testing/startTestCluster';
import { waitFor } from '../waitFor';

describeWith(['cluster'], 'a sandbox cluster', () => {
  let sandbox;
  let cluster;
  const kubectl = (...args) => cluster.admin.kubectl(['-n=shop', ...args]);
  const podField = (name, path) =>
    kubectl('get', 'pod', name, `-o=jsonpath={${path}}`);

  beforeAll(async () => {
    sandbox = await startTestCluster();
    cluster = sandbox.cluster;
    await waitFor('the namespace', () => kubectl('get', 'sa/default'));
    for (const name of ['web', 'crashloop', 'oom', 'missing']) {
      await kubectl(
        'run',
        name,
        `--image=example.com:5000/shop-${name}:1`,
        '--port=8080',
      );
    }
    await kubectl(
      'run',
      'idle',
      '--image=busybox',
      '--command',
      '--',
      'touch',
      join(cluster.dir, 'ran'),
    );
    await kubectl('wait', 'pod/web', 'pod/idle', '--for=condition=Ready');
  });
  afterAll(() => sandbox?.stop());

  it("has two ready nodes, and never runs a manifest's command", async () => {
    expect(await kubectl('get', 'nodes', '--no-headers')).toMatch(
      /^test-node-1 +Ready .*\ntest-node-2 +Ready .*\n$/,
    );
    expect(await readdir(cluster.dir)).not.toContain('ran');
  });

  it.each([
    ['crashloop', 'CrashLoopBackOff Error 1', 'BackOff'],
    ['oom', 'CrashLoopBackOff OOMKilled 137', 'BackOff'],
    ['missing', 'ImagePullBackOff', 'Failed'],
  ])(
    "gives the image %s a kubelet's status and events",
    async (name, expected, reason) => {
      const seen = await waitFor('the state', async () => {
        const [{ state, lastState }] = JSON.parse(
          await podField(name, '.status.containerStatuses'),
        );
        const last = lastState.terminated ?? {};
        return (
          /BackOff/.test(state.waiting.reason) && [
            state.waiting.reason,
            last.reason,
            last.exitCode,
          ]
        );
      });
      expect(seen.join(' ').trim()).toBe(expected);
      expect(
        await waitFor('a warning', () =>
          kubectl(
            'get',
            'events',
            `--field-selector=involvedObject.name=${name},type=Warning`,
            '-o=jsonpath={.items[*].reason}',
          ),
        ),
      ).toContain(reason);
    },
  );

  it("keeps CRI logs in the kubelet's layout, and of the stopped runs only the last", async () => {
    const [node, uid] = (
      await podField('crashloop', '.spec.nodeName} {.metadata.uid')
    ).split(' ');
    const dir = join(
      cluster.dir,
      'nodes',
      node,
      'pods',
      `shop_crashloop_${uid}`,
      'crashloop',
    );
    // While the container runs again, for a second, there are two.
    await waitFor('one file', async () => {
      const files = await readdir(dir);
      expect(files).toEqual([expect.stringMatching(/^[1-9]\.log$/)]);
      expect(await readFile(join(dir, files[0]), 'utf8')).toMatch(
        /^\S+T\S+\.\d{9}Z stdout F starting worker\n\S+ stderr F fatal: .*\n$/,
      );
      return true;
    });
    expect(
      await kubectl('logs', 'crashloop', '--previous', '--tail=1'),
    ).toMatch(/^fatal: .*\n$/);
    await expect(kubectl('logs', 'web', '--previous')).rejects.toThrow(
      'previous terminated container',
    );
  });

  it('runs a pod that is privileged and requests ephemeral storage', async () => {
    const container = {
      name: 'idle',
      image: 'idle',
      securityContext: { privileged: true },
      resources: { requests: { 'ephemeral-storage': '2Gi' } },
    };
    const overrides = JSON.stringify({ spec: { containers: [container] } });
    await kubectl(
      'run',
      'demanding',
      '--image=idle',
      `--overrides=${overrides}`,
    );
    expect(
      await kubectl('wait', 'pod/demanding', '--for=condition=Ready'),
    ).toContain('condition met');
  });

  it('rejects an exec in a container that is not running, as a kubelet does', async () => {
    await expect(kubectl('exec', 'missing', '--', 'true')).rejects.toThrow(
      'unable to upgrade connection: container not found ("missing")',
    );
  });

  it('runs an exec in a scratch folder with a clean environment, and gives its exit code', async () => {
    const variables = await kubectl('exec', 'idle', '--', 'env');
    expect(variables.match(/^\w+/gm)).toEqual(['PATH', 'HOME', 'HOSTNAME']);
    expect(await kubectl('exec', 'idle', '--', 'pwd')).toContain('/scratch/');
    await expect(
      kubectl('exec', 'idle', '--', 'sh', '-c', 'exit 3'),
    ).rejects.toThrow('exit code 3');

    await writeFile(join(cluster.dir, 'note'), 'copied');
    await kubectl('cp', join(cluster.dir, 'note'), 'idle:note');
    expect(await kubectl('exec', 'idle', '--', 'cat', 'note')).toBe('copied');
  });

  it("answers on a web container's port, and logs the request", async () => {
    const port = await freePort();
    const forward = new ChildProgram(
      cachedBinaries().kubectl,
      ['-n=shop', 'port-forward', '--address=127.0.0.1', 'web', `${port}:8080`],
      {
        logFile: join(cluster.dir, 'logs/forward.log'),
        env: {
          KUBECONFIG: cluster.admin.kubeconfig,
          KUBECACHEDIR: cluster.dir,
        },
      },
    );
    const response = await waitFor('the port', () =>
      fetch(`http://127.0.0.1:${port}/basket`),
    );
    expect(await response.text()).toBe('Hello from web\n');
    await forward.stop();
    expect(await kubectl('logs', 'web')).toContain('"path":"/basket"');
  });

  it("lets only the API server's certificate call a node", async () => {
    const pki = file => readFile(join(cluster.dir, 'pki', file));
    const ca = await pki('internal-ca.crt');
    const statusWith = async name => {
      const identity = name && {
        cert: await pki(`${name}.crt`),
        key: await pki(`${name}.key`),
      };
      const url = `https://127.0.0.1:${cluster.ports.node}/containerLogs/shop/web/web`;
      return new Promise(resolve =>
        get(url, { ca, agent: false, ...identity }, response =>
          resolve(response.resume().statusCode),
        ).on('error', () => resolve('refused')),
      );
    };
    expect(await statusWith('apiserver-client')).toBe(200);
    // No certificate, one from the cluster's own CA, and another from the same CA.
    for (const name of [undefined, 'apiserver', 'etcd']) {
      expect(await statusWith(name)).toBe('refused');
    }
  });

  (process.platform === 'linux' ? it : it.skip)(
    'listens on loopback only',
    async () => {
      await cluster.startMetricsServer();
      const pids = (await capture('pgrep', ['-f', cluster.dir]))
        .trim()
        .split('\n');
      const descriptors = await capture('/bin/sh', [
        '-c',
        `ls -l ${pids.map(pid => `/proc/${pid}/fd`).join(' ')} || true`,
      ]);
      const tables = await capture('/bin/sh', ['-c', 'cat /proc/net/tcp*']);
      const listening = tables
        .split('\n')
        .map(line => line.trim().split(/\s+/))
        .filter(
          fields =>
            fields[3] === '0A' && descriptors.includes(`socket:[${fields[9]}]`),
        )
        .map(fields => fields[1]);
      const expected = Object.values(cluster.ports).map(
        port => `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')}`,
      );
      // eslint-disable-next-line jest/no-standalone-expect -- the rule does not see through the choice of platform
      expect(listening.sort()).toEqual(expected.sort());
    },
  );
});
