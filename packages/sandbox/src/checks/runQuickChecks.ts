import { repoPath } from '../paths';
import { changedFiles } from './changedFiles';
import { runEach } from './runEach';
import { runJest } from './runJest';
import { yarn } from './yarn';

/** `./run check` */
export async function runQuickChecks(args: string[]): Promise<void> {
  if (args.length > 0) {
    throw new Error(
      './run check takes no arguments. For some of the tests: ./run yarn test PATTERN',
    );
  }
  const changed = (await changedFiles(repoPath())).map(file => `./${file}`);
  const code = changed.filter(file => /\.(c?js|tsx?)$/.test(file));
  const on = async (files: string[], ...command: string[]): Promise<void> =>
    files.length > 0 ? yarn(...command, ...files) : undefined;
  await runEach([
    {
      title: 'Prettier, on changed files',
      run: () => on(changed, 'prettier', '--check', '--ignore-unknown'),
    },
    {
      title: 'ESLint, on changed files',
      run: () => on(code, 'eslint', '--max-warnings=0'),
    },
    { title: 'TypeScript', run: () => yarn('tsc') },
    {
      title: 'Unit and component tests',
      run: () => runJest(['--testPathIgnorePatterns=\\.integration\\.test\\.']),
    },
  ]);
}
