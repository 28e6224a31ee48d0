import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { installPeriscopeRbac } from '../cluster/installPeriscopeRbac';
import { RunningCluster } from '../cluster/RunningCluster';
import { ClusterOptions, SandboxCluster } from '../cluster/SandboxCluster';

export interface TestCluster<Cluster extends RunningCluster = SandboxCluster> {
  cluster: Cluster;
  /** Holds the token of Periscope's own credential. */
  tokenFile: string;
  stop(): Promise<void>;
}

/** A cluster in a temporary folder, with the tiers' RBAC and an empty namespace `shop`. */
export async function startTestCluster(
  flags?: ClusterOptions['flags'],
): Promise<TestCluster> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-cluster-'));
  const binaries = await ensureBinaries();
  const cluster = await SandboxCluster.start({
    name: 'test',
    dir,
    binaries,
    flags,
  });
  const tokenFile = join(dir, 'periscope-token');
  await installPeriscopeRbac(cluster.admin, tokenFile);
  await cluster.admin.kubectl(['create', 'namespace', 'shop']);
  return {
    cluster,
    tokenFile,
    async stop() {
      await cluster.stop();
      await rm(dir, { recursive: true, force: true });
    },
  };
}
