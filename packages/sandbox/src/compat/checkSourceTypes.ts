import { cp, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { PortalFolder } from './PortalFolder';

const PLUGINS = [
  'periscope',
  'periscope-backend',
  'periscope-common',
  'periscope-node',
];
const FOLDER = 'periscope-source';

/** Type-checks the plugins' sources against the portal's own Backstage packages, with this checkout's compiler. */
export async function checkSourceTypes(portal: PortalFolder): Promise<void> {
  const dir = join(portal.dir, FOLDER);
  for (const plugin of PLUGINS) {
    await cp(repoPath('plugins', plugin, 'src'), join(dir, plugin), {
      recursive: true,
      filter: path => !/\.test\.tsx?$|__testUtils__/.test(path),
    });
    // The installed package has the dependencies of which the portal has another version.
    await symlink(
      join(portal.dir, `node_modules/@periscope/plugin-${plugin}/node_modules`),
      join(dir, plugin, 'node_modules'),
    );
  }
  await cp(repoPath('packages/connections/src'), join(dir, 'connections'), {
    recursive: true,
  });
  const config = {
    extends: repoPath('node_modules/@backstage/cli/config/tsconfig.json'),
    include: PLUGINS,
    files: ['../node_modules/@backstage/cli/asset-types/asset-types.d.ts'],
    compilerOptions: {
      noEmit: true,
      emitDeclarationOnly: false,
      incremental: false,
      jsx: 'react-jsx',
      types: ['node'],
      paths: {
        '@internal/periscope-connections': ['./connections'],
        ...Object.fromEntries(
          PLUGINS.map(name => [`@periscope/plugin-${name}`, [`./${name}`]]),
        ),
      },
    },
  };
  await writeFile(join(dir, 'tsconfig.json'), JSON.stringify(config));
  await portal.run(`"$PERISCOPE/node_modules/.bin/tsc" --project ${FOLDER}`);
}
