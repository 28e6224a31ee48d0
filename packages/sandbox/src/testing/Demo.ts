import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { freePort } from '../process/freePort';
import { waitFor } from '../waitFor';

/** Long enough to build the cluster programs. */
const START_TIMEOUT_MS = 30 * 60 * 1000;

export interface LaunchedDemo {
  demo: Demo;
  program: ChildProgram;
  output(): Promise<string>;
  ready(): Promise<unknown>;
}

/** A running `./run demo`, as a script would use it. */
export class Demo {
  /** Starts one on a free port, with a state folder of its own. */
  static async launch(
    args: string[] = [],
    env: NodeJS.ProcessEnv = {},
  ): Promise<LaunchedDemo> {
    const stateDir = await mkdtemp(join(tmpdir(), 'periscope-demo-'));
    const demo = new Demo(await freePort(), stateDir);
    const logFile = `${stateDir}.log`;
    const program = new ChildProgram(
      repoPath('run'),
      ['demo', `--port=${demo.port}`, `--state-dir=${stateDir}`, ...args],
      { logFile, env },
    );
    const output = (): Promise<string> => readFile(logFile, 'utf8');
    const ready = (): Promise<unknown> =>
      waitFor('the demo', async () => (await output()).includes('is running'), {
        signal: program.failure,
        timeoutMs: START_TIMEOUT_MS,
      });
    return { demo, program, output, ready };
  }

  constructor(
    readonly port: number,
    readonly stateDir: string,
  ) {}

  get url(): string {
    return `http://localhost:${this.port}`;
  }

  /** Tells the browser tests which demo to use. */
  get environment(): NodeJS.ProcessEnv {
    return { DEMO_PORT: String(this.port), DEMO_STATE_DIR: this.stateDir };
  }

  async removeFiles(): Promise<void> {
    await rm(this.stateDir, { recursive: true, force: true });
    await rm(`${this.stateDir}.log`, { force: true });
  }

  admin(cluster: string): ClusterAdmin {
    const path = (...parts: string[]): string => join(this.stateDir, ...parts);
    return new ClusterAdmin(
      path(cluster, 'kubeconfig'),
      { kubectl: path('bin/kubectl'), helm: path('bin/helm') },
      { KUBECACHEDIR: path(cluster, 'kubectl-cache') },
    );
  }

  async tokenOf(role: string): Promise<string> {
    const signIn = await fetch(`${this.url}/api/auth/demo/refresh`, {
      headers: { 'x-demo-user': role },
    });
    return (await signIn.json()).backstageIdentity.token;
  }

  /** An enrolment token for a cluster's agent, from the demo's admin. */
  async mintAgentToken(cluster: string): Promise<string> {
    const { json } = await this.call<{
      token?: string;
      error?: { message: string };
    }>('admin', `periscope/clusters/${cluster}/agent/token`, {});
    if (!json.token) {
      throw new Error(json.error?.message);
    }
    return json.token;
  }

  /** Calls the portal's API as a role. A body is posted as JSON. */
  async call<T>(
    role: string,
    path: string,
    body?: object,
  ): Promise<{ status: number; json: T }> {
    const response = await fetch(`${this.url}/api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: `Bearer ${await this.tokenOf(role)}`,
        'content-type': 'application/json',
      },
      body: body && JSON.stringify(body),
    });
    return { status: response.status, json: await response.json() };
  }
}
