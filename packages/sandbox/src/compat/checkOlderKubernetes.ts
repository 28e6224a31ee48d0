import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { releasedBinaries } from '../binaries/releasedBinaries';
import { Flags } from '../cluster/componentFlags';
import { installPeriscopeRbac } from '../cluster/installPeriscopeRbac';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { connectAgent } from '../demo/connectAgent';
import { DemoCluster } from '../demo/DemoCluster';
import { installCheckout } from '../demo/installCheckout';
import { linkTools } from '../demo/linkTools';
import { servePortal } from '../demo/startPortal';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { freePort } from '../process/freePort';
import { step } from '../progress';
import { Demo } from '../testing/Demo';

export const OLDEST_KUBERNETES = '1.30';
const OLDEST_HELM = '3';

/** As OpenShift runs its API server. */
const GATE_OFF = {
  'feature-gates': 'TranslateStreamCloseWebsocketRequests=false',
};

/** Tries Periscope on the oldest Kubernetes and Helm that it supports, with simulated nodes. */
export async function checkOlderKubernetes(): Promise<void> {
  const binaries = await releasedBinaries(OLDEST_KUBERNETES, OLDEST_HELM);
  const stateDir = await mkdtemp(join(tmpdir(), 'periscope-older-'));
  const demo = new Demo(await freePort(), stateDir);
  const started: Array<{ stop(): Promise<void> }> = [];
  const start = async (
    name: string,
    apiServer: Flags,
  ): Promise<DemoCluster & { cluster: SandboxCluster }> => {
    const dir = join(stateDir, name);
    const flags = {
      apiServer,
      node: { 'kubelet-version': `v${OLDEST_KUBERNETES}.0` },
    };
    const cluster = await SandboxCluster.start({ name, dir, binaries, flags });
    started.push(cluster);
    const { server, ca, admin } = cluster;
    const tokenFile = join(dir, 'periscope-token');
    await installPeriscopeRbac(admin, tokenFile);
    await installCheckout(admin, { realImages: false });
    return { name, title: name, server, ca, tokenFile, admin, cluster };
  };

  try {
    await linkTools(binaries, stateDir);
    const [stock, gated] = await step(
      `Starting two clusters of Kubernetes ${OLDEST_KUBERNETES}`,
      () => Promise.all([start('stock', {}), start('gated', GATE_OFF)]),
    );
    const name = 'gated-agent';
    const tunnelled = {
      ...gated,
      name,
      title: name,
      behindAgent: gated.cluster,
    };
    started.push(
      await servePortal([stock, gated, tunnelled], {
        port: demo.port,
        stateDir,
        configFiles: [],
        dev: false,
      }),
    );
    started.push(await connectAgent(gated.cluster, demo, name));
    await new ChildProgram(
      'yarn',
      ['test:browser', '--config=e2e/olderKubernetes'],
      { cwd: repoPath(), env: demo.environment },
    ).succeeded();
  } finally {
    for (const part of started.reverse()) {
      await part.stop();
    }
    await rm(stateDir, { recursive: true, force: true });
  }
}
