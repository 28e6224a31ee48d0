import { load } from 'js-yaml';
import { mkdir, mkdtemp, readFile, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { parseArgs } from 'node:util';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { installCheckout } from '../demo/installCheckout';
import { waitForPortal } from '../demo/startPortal';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { freePort } from '../process/freePort';
import { say, step } from '../progress';
import { Demo } from '../testing/Demo';
import { documentedSteps } from './documentedSteps';
import { PortalFolder } from './PortalFolder';
import { startPackedAgent } from './startPackedAgent';

/** The README's `prod` is the same cluster, reached with a token. */
const BEHIND_AGENT = 'edge';

type Started = Array<{ stop(): Promise<void> }>;

/** Installs the packages in a new Backstage app as the docs say, starts it on a cluster, and runs e2e/install on it. */
export async function checkInstall(args: string[]): Promise<void> {
  const { git = false, keep } = parseArgs({
    args,
    options: { git: { type: 'boolean' }, keep: { type: 'boolean' } },
  }).values;
  const dir = await mkdtemp(join(tmpdir(), 'periscope-install-'));
  const started: Started = [];
  const interrupted = new Promise<never>((_, reject) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => reject(new Error(`Stopped by ${signal}`)));
    }
  });
  try {
    await Promise.race([installAndTry(dir, git, started), interrupted]);
  } finally {
    for (const part of started.reverse()) {
      await part.stop();
    }
    if (keep) {
      say(`The portal and its logs are in ${dir}`);
    } else {
      await rm(dir, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}

async function installAndTry(
  dir: string,
  fromGit: boolean,
  started: Started,
): Promise<void> {
  const demo = new Demo(await freePort(), dir);
  const cluster = await step('Starting a cluster', () => startCluster(dir));
  started.push(cluster);
  const portal = await PortalFolder.create(join(dir, 'portal'), {
    PATH: join(dir, 'bin') + delimiter + process.env.PATH,
    KUBECONFIG: cluster.admin.kubeconfig,
    KUBECACHEDIR: join(cluster.dir, 'kubectl-cache'),
    PERISCOPE: repoPath(),
    PROD_SERVER: cluster.server,
    PROD_SECRETS: dir,
    PORT: String(demo.port),
  });
  for (const documented of documentedSteps({ fromGit })) {
    await portal.follow(documented);
  }
  await addAgentCluster(portal);

  await Promise.all([
    portal.run('yarn workspace app build'),
    portal.run('yarn tsc'),
    portal.run('bash official-credential.sh'),
    installCheckout(cluster.admin, { realImages: false }),
  ]);
  const backend = startBackend(portal);
  started.push(backend);
  await step('Starting the portal', () =>
    waitForPortal(
      backend,
      demo.port,
      ['org.yaml', 'catalog-info.yaml'].map(file => join(portal.dir, file)),
    ),
  );
  const packedAgent = join(portal.dir, 'node_modules/.bin/periscope-agent');
  started.push(
    await step('Enrolling the packed agent', () =>
      startPackedAgent(packedAgent, cluster, demo),
    ),
  );

  await new ChildProgram('yarn', ['test:browser', '--config=e2e/install'], {
    cwd: repoPath(),
    env: { ...portal.env, DEMO_PORT: String(demo.port), DEMO_STATE_DIR: dir },
  }).succeeded();
}

async function startCluster(dir: string): Promise<SandboxCluster> {
  const binaries = await ensureBinaries();
  await mkdir(join(dir, 'bin'));
  for (const tool of ['kubectl', 'helm'] as const) {
    await symlink(binaries[tool], join(dir, 'bin', tool));
  }
  const name = BEHIND_AGENT;
  return SandboxCluster.start({ name, dir: join(dir, name), binaries });
}

async function addAgentCluster(portal: PortalFolder): Promise<void> {
  const file = 'app-config.yaml';
  const { periscope } = load(
    await readFile(join(portal.dir, file), 'utf8'),
  ) as { periscope: { clusters: object[] } };
  periscope.clusters.push({ name: BEHIND_AGENT, backend: 'agent' });
  const text = JSON.stringify({ periscope });
  await portal.follow({ language: 'yaml', file, text });
}

function startBackend({ dir, env }: PortalFolder): ChildProgram {
  return new ChildProgram(
    process.execPath,
    ['--require=@backstage/cli/config/nodeTransform.cjs', 'src/index.ts'],
    {
      cwd: join(dir, 'packages/backend'),
      env,
      logFile: join(dir, 'backend.log'),
    },
  );
}
