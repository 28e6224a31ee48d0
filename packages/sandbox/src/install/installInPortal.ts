import {
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { editFile } from '../editFile';
import { editPackageJson, PackageJson, readPackageJson } from '../PackageJson';
import { repoPath } from '../paths';
import { say } from '../progress';
import { manifestOf, PACKAGE_DIRS, tarballOf } from '../release/packages';
import { writeTarballs } from '../release/packPackages';
import { addBackendLine } from './addBackendLine';
import { Portal } from './Portal';
import { remainingSteps, VENDOR_DIR } from './remainingSteps';
import {
  backstagePackagesIn,
  shareBackstagePackages,
} from './shareBackstagePackages';
import { Descriptor, YarnLock } from './YarnLock';

const USAGE = `Usage: ./run install PORTAL [--app FOLDER] [--backend FOLDER]

Adds Periscope to the Backstage app whose root folder is PORTAL, or upgrades it there.
--app and --backend name the workspaces, where the portal has several of a role.`;

/** One of Periscope's packages, and the folder of the portal's package that gets it. */
interface Addition {
  dir: string;
  field: 'dependencies' | 'devDependencies';
  manifest: PackageJson;
}

/** `./run install PORTAL`. If it fails or is interrupted, the portal's files are as they were. */
export async function installInPortal(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      app: { type: 'string' },
      backend: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    process.stdout.write(`${USAGE}\n`);
    return;
  }
  if (positionals.length !== 1 || !positionals[0]) {
    throw new Error(USAGE);
  }
  const root = resolve(process.env.PERISCOPE_CALLER_DIR ?? '.', positionals[0]);
  if (root === repoPath()) {
    throw new Error(
      "That is Periscope's own checkout. Name the root folder of your Backstage app.",
    );
  }
  const portal = Portal.open(root, values);
  const additions = (
    [
      [portal.app, 'dependencies', 'plugins/periscope'],
      [portal.backend, 'dependencies', 'plugins/periscope-backend'],
      [portal.root, 'devDependencies', 'packages/cli'],
    ] as const
  ).map(([dir, field, from]) => ({ dir, field, manifest: manifestOf(from) }));
  const lock = await YarnLock.read(root);
  checkRelease(lock, additions);

  const restore = snapshot([
    ...additions.map(({ dir }) => join(dir, 'package.json')),
    ...PACKAGE_DIRS.map(dir =>
      join(root, VENDOR_DIR, tarballOf(manifestOf(dir))),
    ),
    join(root, 'yarn.lock'),
    join(portal.backend, 'src/index.ts'),
  ]);
  const interrupt = (): void => {
    restore();
    process.exit(130);
  };
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  signals.forEach(signal => process.once(signal, interrupt));
  try {
    await install(portal, lock, additions);
  } catch (error) {
    restore();
    say("The portal's files are as they were.");
    throw error;
  } finally {
    signals.forEach(signal => process.off(signal, interrupt));
  }
  const steps = remainingSteps(portal).map((step, i) => `${i + 1}. ${step}\n`);
  process.stdout.write(
    `\nPeriscope is installed in ${root}. Left to do:\n\n${steps.join('')}`,
  );
}

/** The peer ranges say which releases are supported. */
function checkRelease(lock: YarnLock, additions: Addition[]): void {
  const unmet = additions
    .flatMap(({ manifest }) => backstagePackagesIn(manifest.peerDependencies))
    .find(
      peer => lock.versionsOf(peer.name).length > 0 && !lock.usualVersion(peer),
    );
  if (unmet) {
    const { name, range } = unmet;
    throw new Error(
      `Periscope supports Backstage 1.49 to 1.57, and needs ${name} ${range}. This portal has ${lock.versionsOf(name).join(' and ')}. ` +
        'Move it to a supported release with "yarn backstage-cli versions:bump --release 1.57.0". Nothing was changed.',
    );
  }
}

async function install(
  portal: Portal,
  lock: YarnLock,
  additions: Addition[],
): Promise<void> {
  await writeTarballs(join(portal.root, VENDOR_DIR));

  say('Adding the packages');
  const packages = PACKAGE_DIRS.map(manifestOf);
  const peersOf = ({ dir, manifest }: Addition): Descriptor[] => {
    const { dependencies, devDependencies } = readPackageJson(dir);
    const declared = { ...dependencies, ...devDependencies };
    return backstagePackagesIn(manifest.peerDependencies)
      .filter(({ name }) => !declared[name])
      .map(peer => {
        const version = lock.usualVersion(peer);
        return { ...peer, range: version ? `^${version}` : peer.range };
      });
  };
  await shareBackstagePackages(portal, [
    ...additions.flatMap(peersOf),
    ...packages.flatMap(({ dependencies }) =>
      backstagePackagesIn(dependencies),
    ),
  ]);
  for (const addition of additions) {
    const { dir, field, manifest } = addition;
    const own = { name: manifest.name, range: `^${manifest.version}` };
    const added = [...peersOf(addition), own];
    await editPackageJson(dir, target => {
      const ranges = (target[field] ??= {});
      added.forEach(({ name, range }) => (ranges[name] = range));
    });
  }
  // Every package is listed, or Yarn would look its name up on npm, where a third party may own it.
  await editPackageJson(portal.root, root => {
    const resolutions = (root.resolutions ??= {});
    for (const manifest of packages) {
      resolutions[manifest.name] =
        `file:./${VENDOR_DIR}/${tarballOf(manifest)}`;
    }
  });
  const entry = join(portal.backend, 'src/index.ts');
  if (existsSync(entry)) {
    await editFile(entry, source => addBackendLine(source) ?? source);
  }
  await portal.yarn('install');
}

/** Gives a function that puts these files back. It is synchronous, so that a signal's handler can call it. */
function snapshot(paths: string[]): () => void {
  const saved = paths.map(
    path => [path, existsSync(path) ? readFileSync(path) : undefined] as const,
  );
  return () => {
    for (const [path, content] of saved) {
      if (content) {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, content);
      } else {
        rmSync(path, { force: true });
      }
    }
  };
}
