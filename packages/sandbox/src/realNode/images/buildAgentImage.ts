import { existsSync } from 'node:fs';
import { cp, realpath, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cachedFolder } from '../../binaries/cachedFolder';
import { repoPath } from '../../paths';
import { capture } from '../../process/capture';
import { ChildProgram } from '../../process/ChildProgram';
import { findProgram } from '../../process/findProgram';
import { step } from '../../progress';

const DOCKERFILE = 'packages/agent/Dockerfile';
const BASE_IMAGES = ['node:24-trixie', 'node:24-trixie-slim'];
const CA_BUNDLE = '/etc/ssl/certs/ca-certificates.crt';

/**
 * Builds the agent's Dockerfile, unchanged, with Buildah, and gives the path of an OCI archive in `dir`. No registry is
 * needed: the base images are made here, from a minimal Debian with this machine's Node, npm and CA certificates.
 */
export async function buildAgentImage(dir: string): Promise<string> {
  const base = await cachedFolder(
    'debian-trixie',
    'Installing Debian',
    fillBase,
  );
  const storage = [`--root=${dir}/storage`, `--runroot=${dir}/run`];
  const buildah = async (...args: string[]): Promise<string> =>
    (await capture('buildah', [...storage, ...args])).trim();

  const container = await buildah('from', 'scratch');
  await buildah('copy', '--quiet', container, join(base, 'root'), '/');
  await buildah(
    'config',
    '--env=PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
    `--env=NODE_EXTRA_CA_CERTS=${CA_BUNDLE}`,
    container,
  );
  await buildah(
    'tag',
    await buildah('commit', '--quiet', '--rm', container),
    ...BASE_IMAGES,
  );

  const archive = join(dir, 'agent.tar');
  await step(`Building ${DOCKERFILE} (about 3 minutes)`, () =>
    new ChildProgram(
      'buildah',
      [
        ...storage,
        'build',
        '--isolation=chroot',
        '--pull-never',
        `--file=${DOCKERFILE}`,
        '--tag=periscope-agent',
        '.',
      ],
      { cwd: repoPath() },
    ).succeeded(),
  );
  await buildah('push', 'periscope-agent', `oci-archive:${archive}`);
  await rm(join(dir, 'storage'), { recursive: true, force: true });
  return archive;
}

async function fillBase(dir: string): Promise<void> {
  const root = join(dir, 'root');
  await new ChildProgram(
    findProgram(['debootstrap'], ['/usr/sbin']) as string,
    ['--variant=minbase', '--include=libatomic1', 'trixie', root],
    { logFile: join(dir, 'debootstrap.log') },
  ).succeeded();
  await cp(process.execPath, join(root, 'usr/local/bin/node'));
  if (existsSync(CA_BUNDLE)) {
    await cp(CA_BUNDLE, join(root, CA_BUNDLE));
  }
  const npm = await realpath(findProgram(['npm']) as string);
  await cp(dirname(dirname(npm)), join(root, 'usr/local/lib/npm'), {
    recursive: true,
  });
  await symlink('../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
}
