import { load } from 'js-yaml';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { YarnLock } from '../install/YarnLock';
import { readPackageJson } from '../PackageJson';
import { repoPath } from '../paths';
import { capture } from '../process/capture';
import { manifestOf, PACKAGE_DIRS, tarballOf } from '../release/packages';
import { SCALPRUM } from './developerHub';
import { exportDynamic } from './exportDynamic';
import { writeExportProject } from './writeExportProject';

it.each([[[]], [['']], [['--help']], [['a', 'b']]])(
  'says how to export when it is given %j',
  args =>
    expect(exportDynamic(args)).rejects.toThrow('./run export-dynamic FOLDER'),
);

it('documents the frontend under the name that it is exported with', () => {
  const page = readFileSync(
    repoPath('docs/operating/developer-hub.md'),
    'utf8',
  );
  const { plugins } = load(/^```yaml\n(.*?)^```$/ms.exec(page)![1]) as {
    plugins: Array<{ pluginConfig?: { dynamicPlugins: { frontend: object } } }>;
  };

  expect(
    plugins.flatMap(({ pluginConfig }) =>
      Object.keys(pluginConfig?.dynamicPlugins.frontend ?? {}),
    ),
  ).toEqual([SCALPRUM.name]);
});

describe('the project that the CLI runs in', () => {
  let dir: string;

  beforeAll(async () => {
    dir = await mkdtemp(join(tmpdir(), 'periscope-dynamic-test-'));
    await mkdir(join(dir, 'package'));
    for (const manifest of PACKAGE_DIRS.map(manifestOf)) {
      await writeFile(
        join(dir, 'package/package.json'),
        JSON.stringify(manifest),
      );
      await capture('tar', ['-czf', tarballOf(manifest), 'package'], {
        cwd: dir,
      });
    }
    await writeExportProject(dir);
  }, 60_000);

  afterAll(() => rm(dir, { recursive: true, force: true }));

  it("locks the Backstage packages to Developer Hub's versions", async () => {
    const lock = await YarnLock.read(dir);
    const { dependencies = {} } = readPackageJson(dir);
    const versionOf = (name: string) =>
      lock.versionFor({ name, range: dependencies[name] });

    expect(versionOf('@backstage/backend-plugin-api')).toMatch(/^1\.8\./);
    expect(versionOf('@backstage/core-compat-api')).toMatch(/^0\.5\./);
    expect(versionOf('@backstage/plugin-catalog-react')).toMatch(/^2\.1\./);
  });

  it.each(['backend', 'frontend'])(
    "takes the %s's Periscope libraries from tarballs, and never from a registry",
    workspace => {
      const { resolutions = {} } = readPackageJson(dir);
      const libraries = Object.keys(
        readPackageJson(join(dir, workspace)).dependencies ?? {},
      ).filter(name => name.startsWith('@periscope/'));

      expect(libraries).toContain('@periscope/plugin-periscope-common');
      expect(
        libraries.filter(
          name =>
            !existsSync(join(dir, resolutions[name].replace('file:', ''))),
        ),
      ).toEqual([]);
    },
  );
});
