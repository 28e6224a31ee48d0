import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { RunningCluster } from '../cluster/RunningCluster';
import { AGENT_RELEASE } from './installAgent';

/** Writes what the kubelet would mount for one of the release's ServiceAccounts, with a token that is good for a day. */
export async function writeAccountDir(
  cluster: RunningCluster,
  account: string,
  dir: string,
): Promise<void> {
  const { namespace } = AGENT_RELEASE;
  const token = await cluster.admin.kubectl([
    'create',
    'token',
    account,
    `--namespace=${namespace}`,
    '--duration=24h',
  ]);
  await mkdir(dir, { recursive: true, mode: 0o700 });
  for (const [name, text] of Object.entries({
    token,
    namespace,
    'ca.crt': cluster.ca,
  })) {
    // In one step: the program may read it at any moment.
    await writeFile(join(dir, `${name}.new`), text, { mode: 0o600 });
    await rename(join(dir, `${name}.new`), join(dir, name));
  }
}

/** What tells a program in a pod where its API server is. */
export function podEnvironment({ server }: RunningCluster): NodeJS.ProcessEnv {
  const { hostname, port } = new URL(server);
  return { KUBERNETES_SERVICE_HOST: hostname, KUBERNETES_SERVICE_PORT: port };
}
