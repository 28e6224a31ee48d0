import { join } from 'node:path';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { installPeriscopeRbac } from '../cluster/installPeriscopeRbac';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { repoPath } from '../paths';
import { step } from '../progress';
import { StartedCluster } from './DemoCluster';
import { installCheckout } from './installCheckout';
import { linkTools } from './linkTools';

const CLUSTERS = [
  { name: 'staging', title: 'Staging' },
  { name: 'prod', title: 'Production' },
];

export async function startSandboxClusters(
  stateDir: string,
): Promise<StartedCluster[]> {
  const binaries = await ensureBinaries();
  await linkTools(binaries, stateDir);

  return step('Starting the clusters staging and prod', () =>
    Promise.all(
      CLUSTERS.map(async ({ name, title }) => {
        const dir = join(stateDir, name);
        const cluster = await SandboxCluster.start({ name, dir, binaries });
        const { server, ca, admin } = cluster;
        const tokenFile = join(dir, 'periscope-token');
        await installPeriscopeRbac(admin, tokenFile);
        await installCheckout(admin, {
          realImages: false,
          isBehind: name === 'prod',
        });
        if (name === 'staging') {
          await admin.kubectl([
            'apply',
            '-f',
            repoPath('packages/sandbox/demo/broken.yaml'),
          ]);
        }
        await cluster.startMetricsServer();
        const stop = (): Promise<void> => cluster.stop();
        const behindAgent = name === 'prod' ? cluster : undefined;
        return { name, title, server, ca, tokenFile, behindAgent, admin, stop };
      }),
    ),
  );
}
