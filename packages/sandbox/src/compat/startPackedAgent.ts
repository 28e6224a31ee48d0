import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { podEnvironment, writeAccountDir } from '../agent/accountDir';
import { AGENT_RELEASE, installAgent } from '../agent/installAgent';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { ChildProgram } from '../process/ChildProgram';
import { Demo } from '../testing/Demo';
import { waitFor } from '../waitFor';

/** Enrols a cluster, and runs an installed `periscope-agent` with the arguments that the chart gives it. */
export async function startPackedAgent(
  bin: string,
  cluster: SandboxCluster,
  portal: Demo,
  env: NodeJS.ProcessEnv,
): Promise<ChildProgram> {
  await installAgent(cluster.admin, {
    portalUrl: portal.url,
    cluster: cluster.name,
    token: await portal.mintAgentToken(cluster.name),
    replicas: 1,
  });
  const dir = join(cluster.dir, 'agent');
  await writeAccountDir(cluster, AGENT_RELEASE.name, dir);
  const args = await cluster.admin.kubectl([
    'get',
    `deployment/${AGENT_RELEASE.name}`,
    `--namespace=${AGENT_RELEASE.namespace}`,
    '--output=jsonpath={..containers[0].args}',
  ]);
  const agent = new ChildProgram(
    bin,
    [...JSON.parse(args), `--account-dir=${dir}`, `--health-dir=${dir}`],
    {
      logFile: `${dir}.log`,
      // The portal is on loopback, whatever proxy this machine has.
      env: {
        PATH: env.PATH,
        ...podEnvironment(cluster),
        no_proxy: '*',
        npm_config_no_proxy: '',
      },
    },
  );
  await waitFor('the packed agent', () => existsSync(join(dir, 'ready')), {
    signal: agent.failure,
    timeoutMs: 30_000,
  });
  return agent;
}
