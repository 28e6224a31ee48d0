import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Binaries } from '../binaries/binaryCache';
import { ChildProgram } from '../process/ChildProgram';
import { freePort, isListening, LOOPBACK } from '../process/freePort';
import { waitFor } from '../waitFor';
import { CertificateAuthority } from './CertificateAuthority';
import { ClusterPorts, Component, componentFlags } from './componentFlags';
import { METRICS_API_SERVICE, metricsApiObjects } from './metricsApiObjects';
import { RunningCluster } from './RunningCluster';
import { writeClusterFiles } from './writeClusterFiles';

/** A real Kubernetes control plane on loopback, with two simulated nodes. */
export class SandboxCluster extends RunningCluster {
  /** Whatever `dir` holds is replaced. */
  static async start(options: {
    name: string;
    dir: string;
    binaries: Binaries;
  }): Promise<SandboxCluster> {
    const { name, dir, binaries } = options;
    await rm(dir, { recursive: true, force: true });
    await mkdir(join(dir, 'logs'), { recursive: true, mode: 0o700 });
    const ports: ClusterPorts = {
      etcd: await freePort(),
      etcdPeer: await freePort(),
      apiServer: await freePort(),
      node: await freePort(),
      deadEnd: await freePort(),
      metricsServer: await freePort(),
    };
    const server = `https://${LOOPBACK}:${ports.apiServer}`;
    const ca = await writeClusterFiles(name, dir, server);

    const cluster = new SandboxCluster(name, dir, server, ca, ports, binaries);
    try {
      await cluster.#startAll();
    } catch (error) {
      await cluster.stop();
      throw error;
    }
    return cluster;
  }

  readonly #programs = new Map<Component, ChildProgram>();

  private constructor(
    name: string,
    dir: string,
    server: string,
    /** The API server takes the client certificates that it issues. */
    readonly issuer: CertificateAuthority,
    readonly ports: ClusterPorts,
    private readonly binaries: Binaries,
  ) {
    super(name, dir, server, binaries);
  }

  async startApiServer(): Promise<void> {
    const deadEnd = `http://${LOOPBACK}:${this.ports.deadEnd}`;
    // Go skips the proxy for loopback. Everything else that the API server dials ends at the node program.
    this.#start('apiServer', {
      HTTP_PROXY: deadEnd,
      HTTPS_PROXY: deadEnd,
      NO_PROXY: LOOPBACK,
    });
    await this.#waitFor('API server', ['get', '--raw', '/readyz']);
  }

  async stopApiServer(): Promise<void> {
    await this.#programs.get('apiServer')?.stop('SIGKILL');
  }

  /** A cluster has no metrics API until this is called. Pods have figures some 20 seconds later. */
  async startMetricsServer(): Promise<void> {
    const port = this.ports.metricsServer;
    this.#start('metricsServer');
    // Registered any sooner, the API would be marked as down, and tried again only after a back-off.
    await waitFor(
      `the metrics-server of ${this.name}`,
      () => isListening(port),
      {
        signal: this.#programs.get('metricsServer')?.failure,
      },
    );
    await this.admin.apply(...metricsApiObjects(port));
    await this.#waitFor('metrics API', [
      'wait',
      `apiservice/${METRICS_API_SERVICE}`,
      '--for=condition=Available',
      '--timeout=5s',
    ]);
  }

  async stopMetricsServer(): Promise<void> {
    await this.#programs.get('metricsServer')?.stop('SIGKILL');
  }

  async stop(): Promise<void> {
    // Nothing here is worth a graceful stop, and the API server's takes a minute while watches are open.
    await Promise.all([...this.#programs.values()].map(p => p.stop('SIGKILL')));
  }

  async #startAll(): Promise<void> {
    this.#start('etcd');
    await this.startApiServer();
    this.#start('controllerManager');
    this.#start('scheduler');
    this.#start('node');
    // The built-in roles are empty until the controller manager has aggregated them.
    await this.#waitFor('roles', [
      'get',
      'clusterrole/admin',
      '--output=jsonpath={.rules[?(@.resources[0]=="namespaces")]}',
    ]);
    await this.#waitFor('default ServiceAccount', ['get', 'sa/default']);
    await this.#waitFor('nodes', ['get', `node/${this.name}-node-2`]);
  }

  #start(component: Component, env?: NodeJS.ProcessEnv): void {
    const flags = componentFlags(this.name, this.dir, this.ports)[component];
    const args = Object.entries(flags).map(([k, v]) => `--${k}=${v}`);
    const logFile = join(this.dir, 'logs', `${component}.log`);
    this.#programs.set(
      component,
      new ChildProgram(this.binaries[component], args, { logFile, env }),
    );
  }

  async #waitFor(what: string, kubectlArgs: string[]): Promise<void> {
    const failures = [...this.#programs.values()].map(p => p.failure);
    await waitFor(
      `the ${what} of ${this.name}`,
      () => this.admin.kubectl(kubectlArgs),
      { signal: AbortSignal.any(failures) },
    );
  }
}
