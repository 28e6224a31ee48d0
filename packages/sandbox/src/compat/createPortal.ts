import { cp, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { Lane, lockFileOf } from './lanes';
import { PortalFolder } from './PortalFolder';
import { writeStockApp } from './stockApp';

/** The lock file keeps the portal to the versions that this checkout has already fetched. */
const FROM_CHECKOUT = ['yarn.lock', 'backstage.json', 'packages/app/public'];

/** Fills the folder with a lane's portal as it is before Periscope: installed, and with a sign-in and a catalog. */
export async function createPortal(
  portal: PortalFolder,
  { release, createApp }: Lane,
): Promise<void> {
  const copy = (from: string, to = ''): Promise<void> =>
    cp(from, join(portal.dir, to), { recursive: true });
  if (createApp) {
    await writeStockApp(portal.dir, createApp);
    await copy(lockFileOf(release), 'yarn.lock');
    await copy(repoPath('e2e/install/stock'));
  } else {
    await copy(repoPath('e2e/install/portal'));
    for (const path of FROM_CHECKOUT) {
      await copy(repoPath(path), path);
    }
  }
  await copy(repoPath('e2e/install/overlay'));
  await rename(
    join(portal.dir, 'lane-config.yaml'),
    join(portal.dir, 'app-config.local.yaml'),
  );
  if (createApp) {
    // Only newer versions of this developers' tool were served for the lock files, and they stop an older app's start.
    const packages = { exclude: ['@backstage/plugin-app-visualizer'] };
    const text = JSON.stringify({ app: { packages } });
    await portal.follow({ language: 'yaml', file: 'app-config.yaml', text });
  }
  await rename(
    join(portal.dir, 'typesInUse.ts'),
    join(portal.dir, 'packages/backend/src/typesInUse.ts'),
  );
  await copy(repoPath('packages/sandbox/demo/org.yaml'), 'org.yaml');
  const signIn = 'packages/backend/src/demoSignIn.ts';
  await copy(repoPath(signIn), signIn);
  await portal.insertBefore(
    'packages/backend/src/index.ts',
    'backend.start()',
    "backend.add(require('./demoSignIn').demoSignIn);\nbackend.add(require('./ticker').ticker);\n",
  );
  await portal.run(
    createApp ? 'yarn install --immutable' : 'yarn install --no-immutable',
  );
}

/** What docs/operating/setup.md says in words, done to create-app's legacy template. */
export async function wireStockLegacyApp(portal: PortalFolder): Promise<void> {
  const wire = async (
    file: string,
    name: string,
    before: string,
  ): Promise<void> => {
    const path = `packages/app/src/legacy/${file}`;
    const from = `${'../'.repeat(file.split('/').length)}periscope`;
    await portal.insertBefore(path, before, `{${name}}\n`);
    await portal.edit(
      path,
      old => `import { ${name} } from '${from}';\n${old}`,
    );
  };
  const entityPage = 'components/catalog/EntityPage.tsx';
  await wire('App.tsx', 'periscopeRoute', '</FlatRoutes>');
  await wire(
    'components/Root/Root.tsx',
    'periscopeSidebarItem',
    '{/* End global nav',
  );
  await wire(entityPage, 'periscopeTabs', '<EntityLayout.Route path="/ci-cd"');
  await wire(entityPage, 'periscopeCard', '<EntityAboutCard');
  // The page of the kinds that have no other, a cluster's Resource among them.
  await portal.edit(`packages/app/src/legacy/${entityPage}`, old =>
    old.replace(
      /const defaultEntityPage[^]*?(?=<\/EntityLayout>)/,
      '$&{periscopeTabs}\n',
    ),
  );
}
