import { once } from 'node:events';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { lock } from 'proper-lockfile';
import { writeBridgeToken } from '../cluster/installPeriscopeRbac';
import { isPortFree } from '../process/freePort';
import { say, step } from '../progress';
import { Demo } from '../testing/Demo';
import { adoptOwnCluster } from './adoptOwnCluster';
import { connectAgent } from './connectAgent';
import { DemoCluster } from './DemoCluster';
import { DEMO_USAGE, DemoOptions, parseDemoOptions } from './parseDemoOptions';
import { servePortal } from './startPortal';
import { startSandboxClusters } from './startSandboxClusters';
import { portalUrl } from './writeDemoConfig';

const STATE_MARKER = '.periscope-demo';
const TOKEN_RENEWAL_MS = 60 * 60 * 1000;

/** Runs the demo until a signal ends it or the portal fails. */
export async function runDemo(args: string[]): Promise<void> {
  const options = parseDemoOptions(args);
  if (options.help) {
    process.stdout.write(DEMO_USAGE);
    return;
  }
  await claimPortAndStateDir(options);

  const started: Array<{ stop(): Promise<void> }> = [];
  const interrupted = new Promise<void>(resolve => {
    // Not `once`: a second signal must not cut the clean-up short.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => resolve());
    }
  });
  try {
    await Promise.race([serve(options, started), interrupted]);
  } finally {
    // Programs that were still starting are not in the list; they stop with this process.
    for (const part of started.reverse()) {
      await part.stop();
    }
  }
  say('The demo has stopped');
}

async function serve(
  options: DemoOptions,
  started: Array<{ stop(): Promise<void> }>,
): Promise<never> {
  const { kubeconfig, stateDir, yes } = options;
  const clusters = kubeconfig
    ? [await adoptOwnCluster({ kubeconfig, stateDir, yes })]
    : await startSandboxClusters(stateDir);
  started.push(...clusters);
  setInterval(() => clusters.forEach(renewToken), TOKEN_RENEWAL_MS);

  const portal = await servePortal(clusters, options);
  started.push(portal);
  for (const { name, behindAgent } of clusters) {
    if (behindAgent) {
      // Another --config may well have left the cluster out, which is no reason to end the demo.
      await step(`Enrolling the agent of ${name}`, async () => {
        const agent = await connectAgent(
          behindAgent,
          new Demo(options.port, stateDir),
          name,
        );
        started.push(agent);
        setInterval(
          () => agent.renewToken().catch(error => say(`${error}`)),
          TOKEN_RENEWAL_MS,
        );
      }).catch(error => say(`${name} has no agent: ${error}`));
    }
  }
  process.stdout.write(welcome(options));

  await once(portal.failure, 'abort');
  throw portal.failure.reason;
}

async function claimPortAndStateDir(options: DemoOptions): Promise<void> {
  const { port, stateDir } = options;
  if (!(await isPortFree(port))) {
    throw new Error(
      `Port ${port} is in use. Stop what listens there, or pass --port.`,
    );
  }
  await mkdir(stateDir, { recursive: true, mode: 0o700 });
  // The demo replaces folders called staging and prod, which other folders may well have.
  const files = await readdir(stateDir);
  if (files.length > 0 && !files.includes(STATE_MARKER)) {
    throw new Error(
      `${stateDir} has files that are not the demo's. Pass an empty or a new folder as --state-dir.`,
    );
  }
  await writeFile(join(stateDir, STATE_MARKER), '');
  await lock(stateDir, {
    lockfilePath: join(stateDir, 'lock'),
    // Long enough to outwait the lock of a demo that was killed.
    retries: { retries: 12, factor: 1, minTimeout: 1000 },
    // A laptop that slept has missed its refreshes, which is no reason to end the demo.
    onCompromised: () => {},
  }).catch(() => {
    throw new Error(
      `Another demo is using ${stateDir}. Stop it, or pass --state-dir.`,
    );
  });
}

function renewToken({ name, admin, tokenFile }: DemoCluster): void {
  writeBridgeToken(admin, tokenFile).catch(error =>
    say(`Could not renew Periscope's token for ${name}: ${error}`),
  );
}

function welcome(options: DemoOptions): string {
  const fromCaller = relative(
    process.env.PERISCOPE_CALLER_DIR ?? '.',
    options.stateDir,
  );
  const dir = fromCaller.startsWith('..') ? options.stateDir : fromCaller;
  const sandboxNotes = `
  The clusters are real; their containers are simulated. An exec in a pod is a process
  on this machine, run as you, so the nodes accept only the API server's certificate.
  As cluster admin: ${dir}/bin/kubectl --kubeconfig ${dir}/staging/kubeconfig get pods -A
`;
  return `
  Periscope is running at ${portalUrl(options)}

  Sign in as "writer" and open the Workloads tab of "checkout".
  The sign-in has no password, so it accepts only the host name localhost,
  and anyone who can use this machine can be the demo's admin.
${options.kubeconfig ? '' : sandboxNotes}
  ${options.dev ? '' : `The portal's log is ${dir}/portal.log. `}Ctrl-C stops everything.

`;
}
