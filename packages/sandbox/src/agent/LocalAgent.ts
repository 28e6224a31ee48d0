import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { RunningCluster } from '../cluster/RunningCluster';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { waitFor } from '../waitFor';
import { podEnvironment, writeAccountDir } from './accountDir';
import { AGENT_RELEASE } from './installAgent';
import { readersClientDir } from './LocalReaders';

export interface LocalAgentOptions {
  /** Of its folder in the cluster's, and of its log. */
  name?: string;
  /** After the Deployment's own, which they override. */
  args?: string[];
  env?: NodeJS.ProcessEnv;
}

/** One replica of the installed agent: a process on this machine, with the Deployment's arguments and account. */
export class LocalAgent {
  static async start(
    cluster: RunningCluster,
    { name = 'agent', args = [], env }: LocalAgentOptions = {},
  ): Promise<LocalAgent> {
    const dir = join(cluster.dir, name);
    const logFile = join(cluster.dir, 'logs', `${name}.log`);
    await rm(join(dir, 'ready'), { force: true });
    const [deployed] = await Promise.all([
      cluster.admin.kubectl([
        'get',
        `deployment/${AGENT_RELEASE.name}`,
        `--namespace=${AGENT_RELEASE.namespace}`,
        '--output=jsonpath={.spec.template.spec.containers[0].args}',
      ]),
      writeAccountDir(cluster, AGENT_RELEASE.name, dir),
    ]);
    const program = new ChildProgram(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        'src/main.ts',
        ...JSON.parse(deployed),
        `--account-dir=${dir}`,
        `--health-dir=${dir}`,
        `--readers-dir=${readersClientDir(cluster)}`,
        ...args,
      ],
      {
        cwd: repoPath('packages/agent'),
        logFile,
        env: {
          ...podEnvironment(cluster),
          // The portal is on loopback, whatever proxy this machine has.
          no_proxy: '*',
          npm_config_no_proxy: '',
          ...env,
        },
      },
    );
    return new LocalAgent(cluster, dir, logFile, program);
  }

  private constructor(
    private readonly cluster: RunningCluster,
    private readonly dir: string,
    private readonly logFile: string,
    readonly program: ChildProgram,
  ) {}

  /** As its readiness probe would find. */
  get isReady(): boolean {
    return existsSync(join(this.dir, 'ready'));
  }

  async ready(timeoutMs = 60_000): Promise<this> {
    await waitFor(
      `the agent of ${this.cluster.name}`,
      async () => this.isReady || Promise.reject(await this.log()),
      { signal: this.program.failure, timeoutMs },
    );
    return this;
  }

  log(): Promise<string> {
    return readFile(this.logFile, 'utf8');
  }

  renewToken(): Promise<void> {
    return writeAccountDir(this.cluster, AGENT_RELEASE.name, this.dir);
  }

  stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    return this.program.stop(signal);
  }
}
