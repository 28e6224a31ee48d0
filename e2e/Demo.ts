import {
  cachedBinaries,
  ChildProgram,
  ClusterAdmin,
  freePort,
  repoPath,
  waitFor,
} from '@periscope/sandbox';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A running `./run demo`, as a script would use it. */
export class Demo {
  /** Starts one on a free port, with a state folder of its own. */
  static async launch(args: string[] = [], env: NodeJS.ProcessEnv = {}) {
    const stateDir = await mkdtemp(join(tmpdir(), 'periscope-demo-'));
    const demo = new Demo(await freePort(), stateDir);
    const logFile = `${stateDir}.log`;
    const program = new ChildProgram(
      repoPath('run'),
      ['demo', `--port=${demo.port}`, `--state-dir=${stateDir}`, ...args],
      { logFile, env },
    );
    const output = () => readFile(logFile, 'utf8');
    const ready = () =>
      waitFor('the demo', async () => (await output()).includes('is running'), {
        signal: program.failure,
        timeoutMs: 600_000,
      });
    return { demo, program, output, ready };
  }

  /** The one that the global set-up started. */
  static shared() {
    const { DEMO_PORT, DEMO_STATE_DIR } = process.env;
    return new Demo(Number(DEMO_PORT), String(DEMO_STATE_DIR));
  }

  constructor(
    readonly port: number,
    readonly stateDir: string,
  ) {}

  get url() {
    return `http://localhost:${this.port}`;
  }

  async removeFiles() {
    await rm(this.stateDir, { recursive: true, force: true });
    await rm(`${this.stateDir}.log`, { force: true });
  }

  admin(cluster: string) {
    const dir = join(this.stateDir, cluster);
    return new ClusterAdmin(join(dir, 'kubeconfig'), cachedBinaries()!, {
      KUBECACHEDIR: join(dir, 'kubectl-cache'),
    });
  }

  /** Calls the portal's API as a role. A body is posted as JSON. */
  async call(role: string, path: string, body?: object) {
    const signIn = await fetch(`${this.url}/api/auth/demo/refresh`, {
      headers: { 'x-demo-user': role },
    });
    const { token } = (await signIn.json()).backstageIdentity;
    const response = await fetch(`${this.url}/api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
      },
      body: body && JSON.stringify(body),
    });
    return { status: response.status, json: await response.json() };
  }
}
