import { installAgent } from '../agent/installAgent';
import { LocalAgent } from '../agent/LocalAgent';
import { LocalReaders } from '../agent/LocalReaders';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { Demo } from '../testing/Demo';

/** Enrols a cluster's agent as the demo's admin would, and runs it and its node log readers. */
export async function connectAgent(
  cluster: SandboxCluster,
  demo: Demo,
  name: string,
): Promise<{ renewToken(): Promise<unknown>; stop(): Promise<void> }> {
  await installAgent(cluster.admin, {
    portalUrl: demo.url,
    cluster: name,
    token: await demo.mintAgentToken(name),
    replicas: 1,
    nodeLogs: LocalReaders.VALUES,
  });
  const [agent, readers] = await Promise.all([
    LocalAgent.start(cluster).then(started => started.ready()),
    LocalReaders.start(cluster),
  ]);
  return {
    renewToken: () => Promise.all([agent.renewToken(), readers.renewTokens()]),
    async stop() {
      await Promise.all([agent.stop(), readers.stop()]);
    },
  };
}
