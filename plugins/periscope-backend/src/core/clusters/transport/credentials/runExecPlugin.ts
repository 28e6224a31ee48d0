import { ExecCluster, execInfo } from '@internal/periscope-connections';
import type { ClusterCredential } from '@periscope/plugin-periscope-node';
import { ChildProcess, execFile } from 'node:child_process';
import { z } from 'zod';
import { clientNode } from '../../../config/clientNode';
import { parseToken } from '../../../config/credentialFiles';
import { ExecPlugin } from '../../../config/readKubeconfig';

const DEADLINE_MS = 30_000;
const MAX_OUTPUT_BYTES = 1024 * 1024;
const MAX_QUOTED_LENGTH = 500;
const STDERR_GRACE_MS = 250;

const execCredential = z.object({
  status: z
    .object({
      token: z.string().nullish(),
      clientCertificateData: z.string().nullish(),
      clientKeyData: z.string().nullish(),
      expirationTimestamp: z.iso.datetime({ offset: true }).nullish(),
    })
    .refine(
      status =>
        status.token || (status.clientCertificateData && status.clientKeyData),
    ),
});

/**
 * Runs a kubeconfig's credential plugin through client-node's `ExecAuth`: with no shell, and here with no terminal.
 *
 * By itself, `ExecAuth` has no deadline and no limit on output, leaves the plugin's input open, sets no
 * `KUBERNETES_EXEC_INFO`, hides the expiry, and quotes the plugin's output in errors. So it is given our launcher, and
 * its errors are replaced. The two members used for that are private in its types; the tests fail if they change.
 */
export async function runExecPlugin(
  plugin: ExecPlugin,
  { cluster, ca }: { cluster: ExecCluster; ca?: string },
  deadlineMs: number = DEADLINE_MS,
): Promise<ClusterCredential> {
  const { ExecAuth } = clientNode('exec_auth');
  const auth = new ExecAuth();
  let failure: string | undefined;
  /* eslint-disable dot-notation */
  auth['execFn'] = boundedLauncher(plugin, deadlineMs, why => (failure = why));
  try {
    const env = [...(plugin.env ?? []), execInfo(plugin, cluster, ca)];
    const { status } = execCredential.parse(
      await auth['getCredential']({ name: 'user', exec: { ...plugin, env } }),
    );
    /* eslint-enable dot-notation */
    return {
      token: status.token ? parseToken(status.token) : undefined,
      clientCertificate: status.clientCertificateData ?? undefined,
      clientKey: status.clientKeyData ?? undefined,
      expiresAt: status.expirationTimestamp
        ? new Date(status.expirationTimestamp)
        : undefined,
    };
  } catch {
    // The plugin's output may be the credential, so neither the output nor a parser's message is passed on.
    throw new Error(
      `${plugin.command} ${failure ?? 'did not print an ExecCredential with a token, or a certificate and its key'}`,
    );
  }
}

function boundedLauncher(
  { installHint }: ExecPlugin,
  deadlineMs: number,
  onFailure: (why: string) => void,
): (
  command: string,
  args: string[] | null | undefined,
  options: { env: NodeJS.ProcessEnv },
) => ChildProcess {
  return (command, args, { env }) => {
    const options = {
      env,
      timeout: deadlineMs,
      killSignal: 'SIGKILL' as const,
      maxBuffer: MAX_OUTPUT_BYTES,
    };
    const child = execFile(command, args ?? [], options, (error, _, stderr) => {
      if (error) {
        // Node's own message is not used, since it quotes the arguments, which may hold a client secret.
        const cause =
          error.code ?? `it was stopped after ${deadlineMs / 1000} s`;
        const said = (error.code === 'ENOENT' && installHint) || stderr;
        onFailure(
          `failed (${cause}): ${said.trim().slice(0, MAX_QUOTED_LENGTH)}`,
        );
      }
    });
    child.stdin?.end();
    // A plugin may leave a helper running, such as an SSH tunnel, which keeps stderr open. kubectl does not wait for it.
    child.once('exit', () =>
      setTimeout(() => child.stderr?.destroy(), STDERR_GRACE_MS).unref(),
    );
    return child;
  };
}
