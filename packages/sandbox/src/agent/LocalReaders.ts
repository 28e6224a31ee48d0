import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ripgrepPath } from '../binaries/ripgrepPath';
import { RunningCluster } from '../cluster/RunningCluster';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { freePort, isListening, LOOPBACK } from '../process/freePort';
import { waitFor } from '../waitFor';
import { podEnvironment, writeAccountDir } from './accountDir';
import { AGENT_RELEASE } from './installAgent';

const NAME = `${AGENT_RELEASE.name}-node-logs`;
const FOUND_BY = 'periscope.io/node-logs';

/** What the kubelet would mount for the agent, to call its readers with. */
export function readersClientDir({ dir }: RunningCluster): string {
  return join(dir, 'readers/client');
}

/**
 * The installed chart's node log readers: a process on this machine for each node, with the DaemonSet's arguments,
 * account and certificate. The DaemonSet's own pods would have addresses that lead nowhere, so it is given no node.
 * Each process gets a pod of its own instead, whose host port is where it listens.
 */
export class LocalReaders {
  /** For the chart's `nodeLogs`. */
  static readonly VALUES = {
    enabled: true,
    nodeSelector: { 'periscope.io/real-containers': 'true' },
  };

  static async start(cluster: RunningCluster): Promise<LocalReaders> {
    const readers = new LocalReaders(cluster);
    try {
      await readers.#startAll();
    } catch (error) {
      await readers.stop();
      throw error;
    }
    return readers;
  }

  /** By node. */
  readonly programs = new Map<string, ChildProgram>();
  readonly #dir: string;

  private constructor(private readonly cluster: RunningCluster) {
    this.#dir = join(cluster.dir, 'readers');
  }

  async renewTokens(): Promise<void> {
    const file = join(readersClientDir(this.cluster), 'token');
    const [token] = await Promise.all([
      this.#kubectl(
        `create token ${AGENT_RELEASE.name} --audience=periscope-node-logs --duration=24h`,
      ),
      writeAccountDir(this.cluster, NAME, this.#dir),
    ]);
    await writeFile(`${file}.new`, token, { mode: 0o600 });
    await rename(`${file}.new`, file);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.programs.values()].map(p => p.stop('SIGKILL')));
  }

  async #startAll(): Promise<void> {
    const clientDir = readersClientDir(this.cluster);
    await mkdir(join(this.#dir, 'tls'), { recursive: true, mode: 0o700 });
    await mkdir(clientDir, { recursive: true });
    const [installed] = await Promise.all([
      this.#kubectl(`get daemonset/${NAME} secret/${NAME} --output=json`),
      this.renewTokens(),
    ]);
    const [daemonSet, { data }] = JSON.parse(installed).items;
    await writeFile(join(clientDir, 'ca.crt'), atob(data['ca.crt']));
    for (const name of ['tls.crt', 'tls.key']) {
      await writeFile(join(this.#dir, 'tls', name), atob(data[name]));
    }

    const { metadata, spec } = daemonSet.spec.template;
    const [container] = spec.containers;
    const pods = await Promise.all(
      [1, 2].map(async number => {
        const nodeName = `${this.cluster.name}-node-${number}`;
        const hostPort = await this.#run(nodeName, container.args);
        const ports = [{ ...container.ports[0], hostPort }];
        return {
          apiVersion: 'v1',
          kind: 'Pod',
          metadata: {
            name: `${NAME}-${number}`,
            namespace: AGENT_RELEASE.namespace,
            labels: { [FOUND_BY]: metadata.labels[FOUND_BY] },
          },
          spec: {
            ...spec,
            nodeName,
            nodeSelector: {},
            containers: [{ ...container, ports }],
          },
        };
      }),
    );
    await this.cluster.admin.apply(...pods);
    await this.#kubectl(`wait pod -l ${FOUND_BY} --for=condition=Ready`);
  }

  /** Gives its port, once it listens. */
  async #run(node: string, args: string[]): Promise<number> {
    const podsDir = join(this.cluster.dir, 'nodes', node, 'pods');
    await mkdir(podsDir, { recursive: true });
    const port = await freePort();
    const program = new ChildProgram(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        'src/main.ts',
        ...args,
        `--host=${LOOPBACK}`,
        `--port=${port}`,
        `--pods-dir=${podsDir}`,
        `--tls-dir=${join(this.#dir, 'tls')}`,
        `--account-dir=${this.#dir}`,
        `--ripgrep=${await ripgrepPath()}`,
      ],
      {
        cwd: repoPath('packages/agent'),
        logFile: join(this.cluster.dir, 'logs', `reader-${node}.log`),
        env: { ...podEnvironment(this.cluster), NODE_NAME: node },
      },
    );
    this.programs.set(node, program);
    await waitFor(`the reader on ${node}`, () => isListening(port), {
      signal: program.failure,
    });
    return port;
  }

  #kubectl(line: string): Promise<string> {
    return this.cluster.admin.kubectl([
      ...line.split(' '),
      `--namespace=${AGENT_RELEASE.namespace}`,
    ]);
  }
}
