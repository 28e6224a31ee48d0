import { ExecCluster, execInfo } from '@internal/periscope-connections';
import type { Cluster, KubeConfig } from '@kubernetes/client-node';
import { ChildProcess, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';

/** How long the stderr of a plugin that has exited is still read. A helper that it left running may keep that open. */
const STDERR_GRACE_MS = 250;

interface KubeconfigFile {
  clusters?: Array<{ name: string; cluster: ExecCluster }>;
  users?: Array<{ name: string }>;
}

/**
 * Makes the library run the current user's exec plugin as kubectl does. By itself, it sets no `KUBERNETES_EXEC_INFO`,
 * resolves a relative command against the working folder, never closes the plugin's input, and hides a sign-in prompt.
 */
export function prepareExecPlugin(
  config: KubeConfig,
  cluster: Cluster,
  file: string | undefined,
): void {
  const user = config.getCurrentUser();
  if (!user?.exec?.command) {
    return;
  }
  // As in kubectl, a token or a certificate in the file wins over a plugin.
  if (user.token || user.certData || user.certFile) {
    Object.assign(user, { exec: undefined });
    return;
  }

  // The library keeps neither a cluster's extensions, nor the file that an entry came from.
  const files = pathsOf(file)
    .filter(path => existsSync(path))
    .map(path => ({
      path,
      ...(parse(readFileSync(path, 'utf8')) as KubeconfigFile | null),
    }));
  const written = files
    .flatMap(({ clusters }) => clusters ?? [])
    .find(({ name }) => name === cluster.name)?.cluster;
  const home = files.find(({ users }) =>
    users?.some(({ name }) => name === user.name),
  );

  const { exec } = user;
  const interactive =
    exec.interactiveMode !== 'Never' && Boolean(process.stdin.isTTY);
  const ca = cluster.caFile
    ? readFileSync(cluster.caFile)
    : cluster.caData && Buffer.from(cluster.caData, 'base64');
  exec.env = [
    ...(exec.env ?? []),
    execInfo(exec, written ?? { server: cluster.server }, ca, interactive),
  ];
  if (home && exec.command.includes('/')) {
    exec.command = resolve(dirname(home.path), exec.command);
  }
  // Both members are private in the library's types. Its version is pinned, and the tests fail if they change.
  // eslint-disable-next-line dot-notation
  for (const authenticator of config['authenticators'] as object[]) {
    if ('execFn' in authenticator) {
      authenticator.execFn = launcher(interactive);
    }
  }
}

function pathsOf(file: string | undefined): string[] {
  return file === undefined
    ? (process.env.KUBECONFIG || join(homedir(), '.kube', 'config')).split(
        delimiter,
      )
    : [file];
}

function launcher(
  interactive: boolean,
): (
  command: string,
  args: string[] | null | undefined,
  options: { env: NodeJS.ProcessEnv },
) => ChildProcess {
  return (command, args, { env }) => {
    const child = spawn(command, args ?? [], {
      env,
      stdio: [interactive ? 'inherit' : 'ignore', 'pipe', 'pipe'],
    });
    child.stderr.on('data', text => process.stderr.write(text));
    return child.once('exit', () =>
      setTimeout(() => child.stderr.destroy(), STDERR_GRACE_MS).unref(),
    );
  };
}
