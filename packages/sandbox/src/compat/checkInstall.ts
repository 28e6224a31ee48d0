import { load } from 'js-yaml';
import { cp, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { installCheckout } from '../demo/installCheckout';
import { linkTools } from '../demo/linkTools';
import { waitForPortal } from '../demo/startPortal';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { freePort } from '../process/freePort';
import { say, step } from '../progress';
import { Demo } from '../testing/Demo';
import { checkShutdown } from './checkShutdown';
import { checkSourceTypes } from './checkSourceTypes';
import { createPortal, wireStockLegacyApp } from './createPortal';
import { documentedSteps } from './documentedSteps';
import { Lane } from './lanes';
import { npmTool } from './npmTool';
import { PortalFolder } from './PortalFolder';
import { startFrontendProxy } from './startFrontendProxy';
import { startPackedAgent } from './startPackedAgent';

/** The README's `prod` is the same cluster, reached with a token. */
const BEHIND_AGENT = 'edge';

type Started = Array<{ stop(): Promise<void> }>;

/** Installs the packages in a new Backstage app as the docs say, starts it on a cluster, and runs e2e/install on it. */
export async function checkInstall(
  lane: Lane,
  { git = false, keep = false }: { git?: boolean; keep?: boolean },
): Promise<void> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-install-'));
  const started: Started = [];
  const interrupted = new Promise<never>((_, reject) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => reject(new Error(`Stopped by ${signal}`)));
    }
  });
  try {
    await Promise.race([installAndTry(dir, lane, git, started), interrupted]);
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
  lane: Lane,
  fromGit: boolean,
  started: Started,
): Promise<void> {
  const demo = new Demo(await freePort(), dir);
  const cluster = await step('Starting a cluster', () => startCluster(dir));
  started.push(cluster);
  const appUrl = new URL(
    lane.basePath
      ? `http://localhost:${await freePort()}${lane.basePath}`
      : demo.url,
  );
  const node =
    lane.node &&
    (await npmTool(`node-${process.platform}-${process.arch}`, lane.node));
  const portal = new PortalFolder(join(dir, 'portal'), {
    PATH: [join(dir, 'bin'), node, process.env.PATH]
      .filter(Boolean)
      .join(delimiter),
    // The native modules in use ship their binaries.
    YARN_ENABLE_SCRIPTS: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
    KUBECONFIG: cluster.admin.kubeconfig,
    KUBECACHEDIR: join(cluster.dir, 'kubectl-cache'),
    PERISCOPE: repoPath(),
    PROD_SERVER: cluster.server,
    PROD_SECRETS: dir,
    PORT: String(demo.port),
    APP_URL: appUrl.href.replace(/\/$/, ''),
    APP_ORIGIN: appUrl.origin,
    BACKEND_HOST: `localhost:${demo.port}`,
  });
  await step(`Making a portal of Backstage ${lane.release}`, () =>
    createPortal(portal, lane),
  );
  await cp(join(portal.dir, 'yarn.lock'), join(dir, 'before/yarn.lock'));
  const hasBasePath = Boolean(lane.basePath);
  for (const documented of documentedSteps({ fromGit, hasBasePath })) {
    await portal.follow(documented);
  }
  await addAgentCluster(portal);
  if (lane.createApp) {
    await wireStockLegacyApp(portal);
  }

  await Promise.all([
    portal.run('yarn workspace app build'),
    portal
      .run('yarn tsc')
      .then(() => (lane.createApp ? checkSourceTypes(portal) : undefined)),
    installCheckout(cluster.admin, { realImages: false }).then(() =>
      portal.run('bash official-credential.sh'),
    ),
  ]);
  if (hasBasePath) {
    started.push(await startFrontendProxy(appUrl, demo.port));
  }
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
      startPackedAgent(packedAgent, cluster, demo, portal.env),
    ),
  );

  await new ChildProgram('yarn', ['test:browser', '--config=e2e/install'], {
    cwd: repoPath(),
    env: {
      ...portal.env,
      PATH: join(dir, 'bin') + delimiter + process.env.PATH,
      PORTAL_PATH: portal.env.PATH,
      RELEASE: lane.release,
      ...demo.environment,
    },
  }).succeeded();
  await step('Stopping the portal with SIGTERM', () =>
    checkShutdown(backend, demo),
  );
}

async function startCluster(dir: string): Promise<SandboxCluster> {
  const binaries = await ensureBinaries();
  await linkTools(binaries, dir);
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
    'node',
    ['--require=@backstage/cli/config/nodeTransform.cjs', 'src/index.ts'],
    {
      cwd: join(dir, 'packages/backend'),
      env,
      logFile: join(dir, 'backend.log'),
    },
  );
}
