import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { lock } from 'proper-lockfile';
import { GO_MODULE_DIR } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { findProgram } from '../process/findProgram';
import { say, step } from '../progress';
import {
  Binaries,
  cacheDirs,
  cachedBinaries,
  cacheRoot,
  GO_BUILD_FLAGS,
  GO_ENV,
  KUBERNETES_VERSION,
} from './binaryCache';

export const GO_REMEDY = 'Install Go 1.26.4 or later (https://go.dev/dl/)';

/** Builds whichever of the sandbox's programs the cache lacks. */
export async function ensureBinaries(): Promise<Binaries> {
  if (!cachedBinaries()) {
    await buildMissing();
  }
  const binaries = cachedBinaries();
  if (!binaries) {
    throw new Error(
      `The cache ${cacheRoot()} is incomplete. Delete it and run this again.`,
    );
  }
  return binaries;
}

async function buildMissing(): Promise<void> {
  if (!findProgram(['go'])) {
    throw new Error(
      `The sandbox's Kubernetes is built with Go, which is not on PATH. ${GO_REMEDY}, ` +
        'or use a cluster of your own: ./run demo --kubeconfig FILE',
    );
  }
  await mkdir(cacheRoot(), { recursive: true });
  const release = await lockCache();
  try {
    const { tools, node } = cacheDirs();
    await build(
      `Building Kubernetes ${KUBERNETES_VERSION}, etcd, metrics-server and Helm into ${cacheRoot()}. ` +
        'This happens once, and takes about 10 minutes on two cores',
      'tool',
      tools,
    );
    await build('Building the simulated node', '.', node);
  } finally {
    await release();
  }
}

async function lockCache(): Promise<() => Promise<void>> {
  // Long enough for the holder to refresh the lock on a machine that the build keeps busy.
  const stale = 60_000;
  try {
    return await lock(cacheRoot(), { stale });
  } catch {
    say('Waiting for another build of the sandbox to finish');
    return lock(cacheRoot(), {
      stale,
      retries: { retries: 3600, factor: 1, minTimeout: 1000 },
    });
  }
}

/** The folder gets its name only when whole, so an interrupted build is never taken for a finished one. */
async function build(
  title: string,
  target: string,
  dir: string,
): Promise<void> {
  if (existsSync(dir)) {
    return;
  }
  const partial = `${dir}.partial`;
  await rm(partial, { recursive: true, force: true });
  await step(title, () =>
    new ChildProgram(
      'go',
      ['build', ...GO_BUILD_FLAGS, '-o', `${partial}/`, target],
      { cwd: GO_MODULE_DIR, env: GO_ENV },
    ).succeeded(),
  );
  await rename(partial, dir);
}
