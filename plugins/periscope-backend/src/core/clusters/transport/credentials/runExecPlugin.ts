import type { ClusterCredential } from '@periscope/plugin-periscope-node';
import { ChildProcess, execFile } from 'node:child_process';
import { z } from 'zod';
import { clientNode } from '../../../config/clientNode';
import { parseToken } from '../../../config/credentialFiles';
import { ExecPlugin } from '../../../config/readKubeconfig';

const DEADLINE_MS = 30_000;
const MAX_OUTPUT_BYTES = 1024 * 1024;
const MAX_QUOTED_LENGTH = 500;

const execCredential = z.object({
  status: z
    .object({
      token: z.string().optional(),
      clientCertificateData: z.string().optional(),
      clientKeyData: z.string().optional(),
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
  endpoint: NonNullable<ClusterCredential['endpoint']>,
  deadlineMs: number = DEADLINE_MS,
): Promise<ClusterCredential> {
  const { ExecAuth } = clientNode('exec_auth');
  const auth = new ExecAuth();
  let failure: string | undefined;
  /* eslint-disable dot-notation */
  auth['execFn'] = boundedLauncher(deadlineMs, why => (failure = why));
  try {
    const env = [...(plugin.env ?? []), execInfo(plugin, endpoint)];
    const { status } = execCredential.parse(
      await auth['getCredential']({ name: 'user', exec: { ...plugin, env } }),
    );
    /* eslint-enable dot-notation */
    return {
      token: status.token && parseToken(status.token),
      clientCertificate: status.clientCertificateData,
      clientKey: status.clientKeyData,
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

/** What kubectl tells a plugin. */
function execInfo(
  { apiVersion, provideClusterInfo }: ExecPlugin,
  { server, caData, tlsServerName }: NonNullable<ClusterCredential['endpoint']>,
): { name: string; value: string } {
  const cluster = {
    server,
    'tls-server-name': tlsServerName,
    'certificate-authority-data':
      caData && Buffer.from(caData).toString('base64'),
  };
  const spec = { interactive: false, ...(provideClusterInfo && { cluster }) };
  return {
    name: 'KUBERNETES_EXEC_INFO',
    value: JSON.stringify({ apiVersion, kind: 'ExecCredential', spec }),
  };
}

function boundedLauncher(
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
        onFailure(
          `failed (${cause}): ${stderr.trim().slice(0, MAX_QUOTED_LENGTH)}`,
        );
      }
    });
    child.stdin?.end();
    return child;
  };
}
