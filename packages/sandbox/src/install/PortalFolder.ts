import { dump, load } from 'js-yaml';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { step } from '../progress';
import { Step } from './documentedSteps';

/** The lock file keeps the portal to the versions that this checkout has already fetched. */
const FROM_CHECKOUT = [
  'yarn.lock',
  'backstage.json',
  'packages/app/public',
  'packages/backend/src/demoSignIn.ts',
];

/** A Backstage app outside the checkout, as somebody who installs Periscope would have. */
export class PortalFolder {
  static async create(
    dir: string,
    env: NodeJS.ProcessEnv,
  ): Promise<PortalFolder> {
    await cp(repoPath('e2e/install/portal'), dir, { recursive: true });
    for (const path of FROM_CHECKOUT) {
      await cp(repoPath(path), join(dir, path), { recursive: true });
    }
    await cp(repoPath('packages/sandbox/demo/org.yaml'), join(dir, 'org.yaml'));
    return new PortalFolder(dir, env);
  }

  #commands = 0;

  private constructor(
    readonly dir: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** Runs a block of commands, or adds a block of code to the file that it is for. */
  async follow({ language, file, text }: Step): Promise<void> {
    if (language === 'sh') {
      await this.run(text);
    } else if (language === 'json') {
      await this.#edit('package.json', old =>
        JSON.stringify(merge(JSON.parse(old), JSON.parse(text)), null, 2),
      );
    } else if (language === 'yaml' && file) {
      await this.#edit(file, old => dump(merge(load(old), load(text))));
    } else if (language === 'ts' && file) {
      await this.#edit(file, old =>
        old.replace('backend.start()', start => text + start),
      );
    } else if (language === 'tsx' && file) {
      await writeFile(join(this.dir, file), text);
    } else {
      throw new Error(`Cannot tell where this step goes:\n${text}`);
    }
  }

  async run(script: string): Promise<void> {
    const logFile = join(this.dir, `command-${++this.#commands}.log`);
    await step(script.trim(), () =>
      new ChildProgram('bash', ['-euo', 'pipefail', '-c', script], {
        cwd: this.dir,
        env: this.env,
        logFile,
      }).succeeded(),
    );
  }

  async #edit(file: string, change: (old: string) => string): Promise<void> {
    const path = join(this.dir, file);
    await writeFile(path, change(await readFile(path, 'utf8')));
  }
}

function merge(old: unknown, added: unknown): unknown {
  if (!isMapping(old) || !isMapping(added)) {
    return added;
  }
  const changed = Object.keys(added).map(key => [
    key,
    merge(old[key], added[key]),
  ]);
  return { ...old, ...Object.fromEntries(changed) };
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
