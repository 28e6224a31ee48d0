import { dump, load } from 'js-yaml';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { editFile } from '../editFile';
import { ChildProgram } from '../process/ChildProgram';
import { step } from '../progress';
import { Step } from './documentedSteps';

/** A Backstage app outside the checkout, like one that an operator installs Periscope in. */
export class PortalFolder {
  #commands = 0;

  constructor(
    readonly dir: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** Runs a block of commands, or adds a block of code to the file that it is for. */
  async follow({ language, file, text }: Step): Promise<void> {
    if (language === 'sh') {
      await this.run(text);
    } else if (language === 'json') {
      await this.edit('package.json', old =>
        JSON.stringify(merge(JSON.parse(old), JSON.parse(text)), null, 2),
      );
    } else if (language === 'yaml' && file) {
      await this.edit(file, old => dump(merge(load(old), load(text))));
    } else if (language === 'ts' && file) {
      await this.insertBefore(file, 'backend.start()', text);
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

  edit(file: string, change: (old: string) => string): Promise<void> {
    return editFile(join(this.dir, file), change);
  }

  /** Throws unless the file has the text, so that a template that has changed is noticed. */
  insertBefore(file: string, text: string, added: string): Promise<void> {
    return this.edit(file, old => {
      if (!old.includes(text)) {
        throw new Error(`${file} does not have ${text}`);
      }
      return old.replace(text, () => added + text);
    });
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
