import { existsSync, globSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { readPackageJson } from '../PackageJson';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';

const ROLES = { app: 'frontend', backend: 'backend' } as const;

type Side = keyof typeof ROLES;

/** An existing Backstage app: its root, and the folders of its frontend and its backend. */
export class Portal {
  /** `chosen` has the folders, relative to the root, of the sides that cannot be told by their role. */
  static open(dir: string, chosen: Partial<Record<Side, string>>): Portal {
    if (!existsSync(join(dir, 'package.json'))) {
      throw new Error(
        `${dir} has no package.json. Name the root folder of your Backstage app.`,
      );
    }
    const { workspaces } = readPackageJson(dir);
    const patterns = Array.isArray(workspaces)
      ? workspaces
      : workspaces?.packages;
    if (!patterns) {
      throw new Error(
        `${join(dir, 'package.json')} has no workspaces. Name the root folder of your Backstage app.`,
      );
    }
    const folders = globSync(
      patterns.map(pattern => `${pattern}/package.json`),
      { cwd: dir, exclude: ['**/node_modules'] },
    ).map(dirname);
    const find = (side: Side): string => {
      const given = chosen[side];
      const found = folders.filter(folder =>
        given
          ? resolve(dir, folder) === resolve(dir, given)
          : readPackageJson(join(dir, folder)).backstage?.role === ROLES[side],
      );
      if (found.length !== 1) {
        const what = given ?? `with the backstage.role "${ROLES[side]}"`;
        throw new Error(
          found.length === 0
            ? `${dir} has no workspace ${what}. Name the right folder with --${side}.`
            : `${dir} has several workspaces ${what}: ${found.sort().join(', ')}. Name one with --${side}.`,
        );
      }
      return join(dir, found[0]);
    };
    return new Portal(dir, find('app'), find('backend'));
  }

  private constructor(
    readonly root: string,
    readonly app: string,
    readonly backend: string,
  ) {}

  /** Shows Yarn's output. */
  yarn(...args: string[]): Promise<void> {
    return new ChildProgram('yarn', args, this.#options).succeeded();
  }

  /** What the portal's registry says of a package, or of one version of it. */
  async registryInfo<T>(what: string, field: string): Promise<T | undefined> {
    const args = ['npm', 'info', what, '--fields', field, '--json'];
    return JSON.parse(await capture('yarn', args, this.#options))[field];
  }

  /** The caller's own Node comes first, since native modules are built for the one that installs them. */
  get #options(): { cwd: string; env: NodeJS.ProcessEnv } {
    const { PATH, PERISCOPE_CALLER_PATH } = process.env;
    return {
      cwd: this.root,
      env: {
        PATH: [PERISCOPE_CALLER_PATH, PATH].filter(Boolean).join(delimiter),
        YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      },
    };
  }
}
