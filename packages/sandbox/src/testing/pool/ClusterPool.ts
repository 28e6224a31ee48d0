import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { say } from '../../progress';
import { Lease } from './leaseTestCluster';
import { ReusableCluster } from './ReusableCluster';

/**
 * Control planes that test suites use in turn, started when first needed. A connection to its socket is a lease, so a
 * cluster comes back however its suite ends. There are never more clusters than suites that run at once.
 */
export class ClusterPool {
  static async start(): Promise<ClusterPool> {
    const pool = new ClusterPool(
      await mkdtemp(join(tmpdir(), 'periscope-pool-')),
    );
    await once(pool.#server.listen(pool.socket), 'listening');
    return pool;
  }

  readonly socket: string;
  readonly counts = { leases: 0, started: 0 };
  readonly #server = createServer(connection => void this.#serve(connection));
  /** Each resolves once it is reset, or with undefined if it had to be stopped. */
  readonly #returned: Array<Promise<ReusableCluster | undefined>> = [];
  readonly #running = new Set<ReusableCluster>();

  private constructor(private readonly dir: string) {
    this.socket = join(dir, 'socket');
  }

  async stop(): Promise<void> {
    this.#server.close();
    await Promise.all(this.#returned);
    await Promise.all([...this.#running].map(({ sandbox }) => sandbox.stop()));
    await rm(this.dir, { recursive: true, force: true });
  }

  async #serve(connection: Socket): Promise<void> {
    const closed = new Promise(resolve =>
      connection
        .on('error', () => {})
        .on('close', resolve)
        .resume(),
    );
    const send = (lease: Lease): void =>
      void connection.write(`${JSON.stringify(lease)}\n`);
    try {
      const leased = await this.#take();
      const { cluster, tokenFile } = leased.sandbox;
      send({
        name: cluster.name,
        dir: cluster.dir,
        server: cluster.server,
        tokenFile,
      });
      await closed;
      this.#returned.push(this.#reset(leased));
    } catch (error) {
      send({ error: String(error) });
    }
  }

  async #take(): Promise<ReusableCluster> {
    this.counts.leases++;
    while (this.#returned.length > 0) {
      const cluster = await this.#returned.shift();
      if (cluster) {
        return cluster;
      }
    }
    this.counts.started++;
    const cluster = await ReusableCluster.start();
    this.#running.add(cluster);
    return cluster;
  }

  async #reset(cluster: ReusableCluster): Promise<ReusableCluster | undefined> {
    const isReusable = await cluster.reset().catch(error => {
      say(`A shared cluster could not be reset, and is replaced. ${error}`);
      return false;
    });
    if (isReusable) {
      return cluster;
    }
    this.#running.delete(cluster);
    await cluster.sandbox.stop();
    return undefined;
  }
}
