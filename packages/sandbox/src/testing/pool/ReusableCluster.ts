import { readdir, readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { waitForAdmission } from '../../cluster/waitForAdmission';
import { startTestCluster, TestCluster } from '../startTestCluster';
import { EtcdSnapshot } from './EtcdSnapshot';

/** Controllers go on looking for a removed API for half a minute, and the garbage collector waits for it. */
const CHANGES_APIS = /^\/registry\/api(extensions|registration)\.k8s\.io\//;
const CHANGES_ADMISSION = /^\/registry\/(validating|mutating)/;

/** A test cluster that can be put back as it started, which is several times cheaper than starting another. */
export class ReusableCluster {
  static async start(): Promise<ReusableCluster> {
    const sandbox = await startTestCluster();
    try {
      // By then the controllers have also finished with the chart's objects.
      await waitForAdmission(sandbox.cluster.admin);
      return new ReusableCluster(sandbox, {
        objects: await EtcdSnapshot.take(sandbox.cluster),
        files: await filesOf(sandbox),
        token: await readFile(sandbox.tokenFile),
      });
    } catch (error) {
      await sandbox.stop();
      throw error;
    }
  }

  private constructor(
    readonly sandbox: TestCluster,
    private readonly original: {
      objects: EtcdSnapshot;
      files: string[];
      token: Buffer;
    },
  ) {}

  /** False if it cannot be reused. */
  async reset(): Promise<boolean> {
    const { cluster, tokenFile } = this.sandbox;
    const { objects, files, token } = this.original;
    cluster.failure.throwIfAborted();
    const changed = await objects.changedPaths();
    if (changed.some(path => CHANGES_APIS.test(path))) {
      return false;
    }
    await objects.restore();
    // The scheduler queues pods by name and remembers where it put them, which must not outlast the suite either.
    await cluster.restartScheduler();
    if (changed.some(path => CHANGES_ADMISSION.test(path))) {
      await waitForAdmission(cluster.admin);
    }
    for (const file of await filesOf(this.sandbox)) {
      if (!files.includes(file)) {
        await rm(file, { recursive: true, force: true });
      }
    }
    await writeFile(tokenFile, token);
    await truncate(join(cluster.dir, 'audit.log'));
    return true;
  }
}

async function filesOf({ cluster }: TestCluster): Promise<string[]> {
  const folders = [cluster.dir, join(cluster.dir, 'logs')];
  const listed = folders.map(async dir =>
    (await readdir(dir)).map(name => join(dir, name)),
  );
  return (await Promise.all(listed)).flat();
}
