import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Binaries } from '../binaries/binaryCache';
import { ChildProgram } from '../process/ChildProgram';
import { freePort, isListening, LOOPBACK } from '../process/freePort';
import { waitFor } from '../waitFor';
import { CertificateAuthority } from './CertificateAuthority';
import {
  ClusterPorts,
  Component,
  componentFlags,
  Flags,
} from './componentFlags';
import { METRICS_API_SERVICE, metricsApiObjects } from './metricsApiObjects';
import { RunningCluster } from './RunningCluster';
import { writeClusterFiles } from './writeClusterFiles';

export interface ClusterOptions {
  name: string;
  /** Whatever it holds is replaced. */
  dir: string;
  binaries: Binaries;
  /** Added to the usual flags of each program, which they override. */
  flags?: Partial<Record<Component, Flags>>;
  /** For a kubelet that the caller runs, in place of the simulated nodes. Only for use in a private network namespace. */
  realNode?: {
    /** Where the kubelet and the pods reach the API server, and the API server reaches the kubelet. */
    addresses: string[];
    apiServerPort: number;
  };
}

/** A real Kubernetes control plane on loopback, with two simulated nodes. */
export class SandboxCluster extends RunningCluster {
  static async start(options: ClusterOptions): Promise<SandboxCluster> {
    const { name, dir, realNode } = options;
    await rm(dir, { recursive: true, force: true });
    await mkdir(join(dir, 'logs'), { recursive: true, mode: 0o700 });
    const ports: ClusterPorts = {
      etcd: await freePort(),
      etcdPeer: await freePort(),
      apiServer: realNode?.apiServerPort ?? (await freePort()),
      node: await freePort(),
      deadEnd: await freePort(),
      metricsServer: await freePort(),
    };
    const server = `https://${LOOPBACK}:${ports.apiServer}`;
    const ca = await writeClusterFiles(
      name,
      dir,
      server,
      realNode?.addresses ?? [],
    );

    const cluster = new SandboxCluster(options, server, ca, ports);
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
    private readonly options: ClusterOptions,
    server: string,
    /** The API server takes the client certificates that it issues. */
    readonly issuer: CertificateAuthority,
    readonly ports: ClusterPorts,
  ) {
    super(options.name, options.dir, server, options.binaries);
  }

  /** Aborts, with the end of its log as the reason, when a program that runs now ends without being told to. */
  get failure(): AbortSignal {
    return AbortSignal.any([...this.#programs.values()].map(p => p.failure));
  }

  async startApiServer(): Promise<void> {
    const deadEnd = `http://${LOOPBACK}:${this.ports.deadEnd}`;
    // Go skips the proxy for loopback. Everything else that the API server dials ends at the node program.
    this.#start('apiServer', {
      HTTP_PROXY: deadEnd,
      HTTPS_PROXY: deadEnd,
      NO_PROXY: [LOOPBACK, ...(this.options.realNode?.addresses ?? [])].join(),
    });
    await this.#waitFor('API server', ['get', '--raw', '/readyz']);
  }

  async stopApiServer(): Promise<void> {
    await this.#programs.get('apiServer')?.stop('SIGKILL');
  }

  /** The new scheduler knows only what the API server has. */
  async restartScheduler(): Promise<void> {
    await this.#programs.get('scheduler')?.stop('SIGKILL');
    this.#start('scheduler');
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
    const isSimulated = !this.options.realNode;
    if (isSimulated) {
      this.#start('node');
    }
    // The built-in roles are empty until the controller manager has aggregated them.
    await this.#waitFor('roles', [
      'get',
      'clusterrole/admin',
      '--output=jsonpath={.rules[?(@.resources[0]=="namespaces")]}',
    ]);
    await this.#waitFor('default ServiceAccount', ['get', 'sa/default']);
    if (isSimulated) {
      await this.#waitFor('nodes', ['get', `node/${this.name}-node-2`]);
    }
  }

  #start(component: Component, env?: NodeJS.ProcessEnv): void {
    const flags = {
      ...componentFlags(this.name, this.dir, this.ports)[component],
      ...this.options.flags?.[component],
    };
    const args = Object.entries(flags).map(([k, v]) => `--${k}=${v}`);
    const logFile = join(this.dir, 'logs', `${component}.log`);
    this.#programs.set(
      component,
      new ChildProgram(this.options.binaries[component], args, {
        logFile,
        env,
      }),
    );
  }

  async #waitFor(what: string, kubectlArgs: string[]): Promise<void> {
    await waitFor(
      `the ${what} of ${this.name}`,
      () => this.admin.kubectl(kubectlArgs),
      { signal: this.failure },
    );
  }
}
