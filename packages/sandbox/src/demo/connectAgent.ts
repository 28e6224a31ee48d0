import { installAgent } from '../agent/installAgent';
import { LocalAgent } from '../agent/LocalAgent';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { Demo } from '../testing/Demo';

/** Enrols a cluster's agent as the demo's admin would, and runs it. */
export async function connectAgent(
  cluster: SandboxCluster,
  demo: Demo,
): Promise<LocalAgent> {
  const { json } = await demo.call<{
    token?: string;
    error?: { message: string };
  }>('admin', `periscope/clusters/${cluster.name}/agent/token`, {});
  if (!json.token) {
    throw new Error(json.error?.message);
  }
  await installAgent(cluster.admin, {
    portalUrl: demo.url,
    cluster: cluster.name,
    token: json.token,
    replicas: 1,
  });
  return (await LocalAgent.start(cluster)).ready();
}
