import { execFile } from 'node:child_process';
import { z } from 'zod';
import { parseToken } from '../../../settings/credentialFiles';
import { ExecPlugin } from '../../../settings/readKubeconfig';
import { Connection } from './Connector';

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

/** Runs a kubeconfig's credential plugin as kubectl does: with no shell, and here with no terminal. */
export async function runExecPlugin(
  plugin: ExecPlugin,
  { server, ca, serverName }: Connection,
): Promise<{
  credential: Pick<Connection, 'token' | 'cert' | 'key'>;
  expiry?: Date;
}> {
  const cluster = {
    server,
    'tls-server-name': serverName,
    'certificate-authority-data': ca && Buffer.from(ca).toString('base64'),
  };
  const output = await run(plugin, {
    apiVersion: plugin.apiVersion,
    kind: 'ExecCredential',
    spec: { interactive: false, ...(plugin.provideClusterInfo && { cluster }) },
  });
  try {
    const { status } = execCredential.parse(JSON.parse(output));
    return {
      credential: {
        token: status.token && parseToken(status.token),
        cert: status.clientCertificateData,
        key: status.clientKeyData,
      },
      expiry: status.expirationTimestamp
        ? new Date(status.expirationTimestamp)
        : undefined,
    };
  } catch {
    // What it printed may be the credential, so neither that nor a parser's message is passed on.
    throw new Error(
      `${plugin.command} did not print an ExecCredential with a token, or a certificate and its key`,
    );
  }
}

function run(
  { command, args, env }: ExecPlugin,
  request: object,
): Promise<string> {
  const options = {
    env: {
      ...process.env,
      ...Object.fromEntries(
        (env ?? []).map(({ name, value }) => [name, value]),
      ),
      KUBERNETES_EXEC_INFO: JSON.stringify(request),
    },
    timeout: DEADLINE_MS,
    killSignal: 'SIGKILL' as const,
    maxBuffer: MAX_OUTPUT_BYTES,
  };
  return new Promise((resolve, reject) => {
    const child = execFile(
      command,
      args ?? [],
      options,
      (error, stdout, stderr) => {
        if (!error) {
          resolve(stdout);
          return;
        }
        // Not Node's own message, which has the arguments: they may hold a client secret.
        const cause =
          error.code ?? `it was stopped after ${DEADLINE_MS / 1000} s`;
        reject(
          new Error(
            `${command} failed (${cause}): ${stderr.trim().slice(0, MAX_QUOTED_LENGTH)}`,
          ),
        );
      },
    );
    child.stdin?.end();
  });
}
