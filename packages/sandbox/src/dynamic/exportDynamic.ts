import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { npmTool } from '../compat/npmTool';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { step } from '../progress';
import { manifestOf, PACKAGE_DIRS } from '../release/packages';
import { writeTarballs } from '../release/packPackages';
import { DEVELOPER_HUB, EMBEDDED_BACKSTAGE_PACKAGES } from './developerHub';
import { Workspace, writeExportProject } from './writeExportProject';

/** `./run export-dynamic FOLDER`: writes the two dynamic plugins there, and prints each one's path and integrity. */
export async function exportDynamic(args: string[]): Promise<void> {
  if (args.length !== 1 || !args[0] || args[0].startsWith('-')) {
    throw new Error(
      'Name the folder for the dynamic plugins: ./run export-dynamic FOLDER',
    );
  }
  const target = resolve(process.env.PERISCOPE_CALLER_DIR ?? '.', args[0]);
  await mkdir(target, { recursive: true });
  // Outside the checkout, so that no import can fall back on the checkout's newer packages.
  const project = await mkdtemp(join(tmpdir(), 'periscope-dynamic-'));
  try {
    await writeTarballs(project);
    for (const tarball of await exportTarballs(project, target)) {
      const hash = createHash('sha512').update(await readFile(tarball));
      process.stdout.write(
        `${tarball}\n  integrity: sha512-${hash.digest('base64')}\n`,
      );
    }
  } finally {
    await rm(project, { recursive: true, force: true });
  }
}

/** Turns the packed packages in `project` into dynamic plugins, and gives the paths of their tarballs. */
async function exportTarballs(
  project: string,
  target: string,
): Promise<string[]> {
  const run = (command: string, args: string[], cwd: string): Promise<void> =>
    new ChildProgram(command, args, {
      cwd,
      logFile: join(project, 'export.log'),
    }).succeeded();
  const tools = await step("Fetching Developer Hub's CLI", () =>
    npmTool('@red-hat-developer-hub/cli', DEVELOPER_HUB.cli),
  );
  await step(
    `Installing the packages of Backstage ${DEVELOPER_HUB.release}`,
    async () => {
      await writeExportProject(project);
      await run('yarn', ['install', '--no-immutable'], project);
    },
  );

  const tarballs: string[] = [];
  for (const [workspace, options] of Object.entries(exportOptions())) {
    await step(`Exporting the ${workspace}`, async () => {
      const dir = join(project, workspace);
      await run(join(tools, 'rhdh-cli'), ['plugin', 'export', ...options], dir);
      const written = await capture(
        'npm',
        ['pack', '--silent', `--pack-destination=${target}`],
        { cwd: join(dir, 'dist-dynamic') },
      );
      tarballs.push(join(target, written.trim()));
    });
  }
  return tarballs;
}

function exportOptions(): Record<Workspace, string[]> {
  return {
    backend: [
      '--no-build',
      '--embed-package',
      ...PACKAGE_DIRS.map(dir => manifestOf(dir).name),
      ...EMBEDDED_BACKSTAGE_PACKAGES,
      // Dynamic plugins may have no native code. This module only makes `ws` faster, and `ws` works without it.
      '--suppress-native-package',
      'bufferutil',
    ],
    frontend: [
      '--scalprum-config=scalprum.json',
      '--no-generate-module-federation-assets',
    ],
  };
}
