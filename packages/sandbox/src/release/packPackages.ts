import { mkdir } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { repoPath } from '../paths';
import { capture } from '../process/capture';
import { step } from '../progress';
import { manifestOf, PACKAGE_DIRS } from './packages';

/**
 * Writes each package's tarball to a folder, and prints the paths.
 *
 * Yarn applies `publishConfig` inside the tarball. Backstage's own `prepack` would rewrite the package.json on disk, and
 * an interruption would leave it so.
 */
export async function packPackages(args: string[]): Promise<void> {
  if (args.length !== 1 || !args[0] || args[0].startsWith('-')) {
    throw new Error('Name the folder for the tarballs: ./run pack FOLDER');
  }
  const target = resolve(process.env.PERISCOPE_CALLER_DIR ?? '.', args[0]);
  await mkdir(target, { recursive: true });

  await step('Building the packages', async () => {
    await capture('yarn', ['build:types'], { cwd: repoPath() });
    await capture('yarn', ['backstage-cli', 'repo', 'build'], {
      cwd: repoPath(),
    });
  });
  for (const dir of PACKAGE_DIRS) {
    // With no version in the name, a portal's resolutions outlast an upgrade.
    const tarball = join(target, `${basename(manifestOf(dir).name)}.tgz`);
    await capture('yarn', ['pack', '--out', tarball], {
      cwd: repoPath(dir),
      // Otherwise each would build itself again, as it must when Yarn packs it from a git URL.
      env: { PERISCOPE_BUILT: 'true' },
    });
    process.stdout.write(`${tarball}\n`);
  }
}
