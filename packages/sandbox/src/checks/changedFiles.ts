import { existsSync } from 'node:fs';
import { capture } from '../process/capture';

/** The files that differ from where this branch left main, committed or not, as paths from the checkout's root. */
export async function changedFiles(checkout: string): Promise<string[]> {
  const git = (...args: string[]): Promise<string> =>
    capture('git', args, { cwd: checkout });
  const base = await git('merge-base', 'HEAD', 'origin/main')
    .catch(() => git('merge-base', 'HEAD', 'main'))
    .catch(() => 'HEAD');
  const lists = await Promise.all([
    git('diff', '--name-only', '-z', base.trim()),
    git('ls-files', '--others', '--exclude-standard', '-z'),
  ]);
  return lists
    .flatMap(list => list.split('\0'))
    .filter(file => file && existsSync(`${checkout}/${file}`));
}
