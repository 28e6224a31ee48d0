import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { constants, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { releasedBinaries } from '../binaries/releasedBinaries';
import { installPeriscopeRbac } from '../cluster/installPeriscopeRbac';
import { buildFrontend } from '../demo/buildFrontend';
import { DemoCluster } from '../demo/DemoCluster';
import { linkTools } from '../demo/linkTools';
import { servePortal } from '../demo/startPortal';
import { step } from '../progress';
import { Demo } from '../testing/Demo';
import { Prerequisite, whatIsMissing } from '../testing/prerequisites';
import { ensureRuntime } from './ensureRuntime';
import { bundleAgentImage } from './images/bundleAgentImage';
import { IMAGES, writeTestImages } from './images/testImages';
import { installAgentImage } from './installAgentImage';
import { prepareNamespaces } from './prepareNamespaces';
import { REAL_NODE_USAGE, realNodeOptions } from './realNodeOptions';
import { runIsolated } from './runIsolated';
import { startRealNode } from './startRealNode';

/** Later kubelets drop support for containerd 1, which Debian has. */
const KUBERNETES = '1.34';
const PORTAL_PORT = 7007;
const AGENT_CLUSTER = 'real-agent';

export const INSIDE_COMMAND = 'inside-real-node';
export const REAL_NODE_NEEDS: Prerequisite[] = [
  'root',
  'cgroupV1',
  'namespaces',
  'debian',
  'micromamba',
  'go',
];

/** `./run real-node`. It fetches what is missing while there is a network, and gives the command's exit code. */
export async function runRealNode(args: string[]): Promise<number> {
  if (realNodeOptions(args).help) {
    process.stdout.write(REAL_NODE_USAGE);
    return 0;
  }
  const missing = whatIsMissing(REAL_NODE_NEEDS);
  if (missing) {
    throw new Error(`The real node cannot run here: ${missing}`);
  }
  await releasedBinaries(KUBERNETES);
  await ensureRuntime();
  const stateDir = await mkdtemp(join(tmpdir(), 'periscope-real-node-'));
  try {
    await buildFrontend(stateDir);
    return await runIsolated([
      process.execPath,
      ...process.execArgv,
      process.argv[1],
      INSIDE_COMMAND,
      stateDir,
      ...args,
    ]);
  } finally {
    await rm(stateDir, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** The part of `./run real-node` that runs in the namespaces. */
export async function runInsideRealNode([
  stateDir,
  ...args
]: string[]): Promise<number> {
  const { command, hasAgent, agentImage, configFiles } = realNodeOptions(args);
  process.env.PATH += `${delimiter}/usr/sbin${delimiter}/sbin`;
  await prepareNamespaces(join(stateDir, 'node'));
  const binaries = await releasedBinaries(KUBERNETES);
  await linkTools(binaries, stateDir);

  const dir = join(stateDir, 'real');
  const tokenFile = join(dir, 'periscope-token');
  const cluster = await step('Starting the real node', async () => {
    const runtimeDir = await ensureRuntime();
    const busyBox = ['usr/bin/busybox', 'bin/busybox']
      .map(path => join(runtimeDir, path))
      .find(existsSync) as string;
    const imageDir = join(stateDir, 'images');
    await mkdir(imageDir);
    const images = await writeTestImages(imageDir, busyBox);
    if (hasAgent) {
      images[IMAGES.agent] =
        agentImage ?? (await bundleAgentImage(imageDir, busyBox));
    }
    return startRealNode({ name: 'real', dir, binaries, runtimeDir, images });
  });
  const { name, server, ca, admin } = cluster;
  await installPeriscopeRbac(admin, tokenFile);
  await admin.kubectl(['create', 'namespace', 'shop']);

  const direct = {
    name,
    title: 'Real node',
    server,
    ca,
    tokenFile,
    admin,
  };
  const tunnelled: DemoCluster = {
    ...direct,
    name: AGENT_CLUSTER,
    title: 'Real node, through the agent',
    behindAgent: cluster,
  };
  await servePortal(hasAgent ? [direct, tunnelled] : [direct], {
    port: PORTAL_PORT,
    stateDir,
    configFiles,
    dev: false,
  });
  const demo = new Demo(PORTAL_PORT, stateDir);
  if (hasAgent) {
    await step('Enrolling the agent', () =>
      installAgentImage(admin, AGENT_CLUSTER, demo),
    );
  }
  return runCommand(command, {
    ...demo.environment,
    KUBECONFIG: admin.kubeconfig,
    KUBECACHEDIR: join(dir, 'kubectl-cache'),
    PORTAL: demo.url,
    PATH: `${join(stateDir, 'bin')}${delimiter}${process.env.PATH}`,
  });
}

async function runCommand(
  [program, ...args]: string[],
  env: NodeJS.ProcessEnv,
): Promise<number> {
  const child = spawn(program, args, {
    cwd: process.env.PERISCOPE_CALLER_DIR,
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
  const [code, signal] = (await once(child, 'exit')) as
    [number, null] | [null, NodeJS.Signals];
  return signal ? 128 + constants.signals[signal] : code;
}
