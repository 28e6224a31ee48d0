import { repoPath } from '@periscope/sandbox';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { demo } from './sharedDemo';

/** Starts this checkout's periscope command as a role, with the demo's kubectl and Helm. */
export async function startPeriscope(role: string, args: string[]) {
  const child = spawn(
    process.execPath,
    [
      '--require',
      repoPath('node_modules/@backstage/cli/config/nodeTransform.cjs'),
      repoPath('packages/cli/src/index.ts'),
      ...args,
    ],
    {
      cwd: demo.stateDir,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: {
        PATH: `${join(demo.stateDir, 'bin')}:${process.env.PATH}`,
        HOME: demo.stateDir,
        PERISCOPE_URL: demo.url,
        PERISCOPE_TOKEN: await demo.tokenOf(role),
      },
    },
  );
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(
    ([[code], stderr]) => ({ code, stderr }),
  );
  return { child, ended };
}

export async function periscope(role: string, args: string[]) {
  const { child, ended } = await startPeriscope(role, args);
  return { stdout: await text(child.stdout), ...(await ended) };
}

/** The arguments that run a shell script whose kubectl and Helm go through the portal. */
export const throughPortal = (cluster: string, script: string) => [
  ...['run', '--cluster', cluster, '-n', 'shop'],
  ...['--', 'sh', '-c', script],
];

export const auditRecords = async (query: string) =>
  (await demo.call('auditor', `periscope/audit?${query}`)).json.items;
