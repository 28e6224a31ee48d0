import { GO_COMPILE_FLAGS, GO_ENV } from '../binaries/binaryCache';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { GO_MODULE_DIR, repoPath } from '../paths';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { say } from '../progress';
import { canRun, Prerequisite } from '../testing/prerequisites';

interface Check {
  title: string;
  needs?: Prerequisite[];
  run(): Promise<unknown>;
}

const CHECKS: Check[] = [
  { title: 'Prettier', run: () => yarn('prettier:check') },
  { title: 'ESLint', run: () => yarn('lint') },
  { title: 'TypeScript', run: () => yarn('tsc') },
  { title: 'API reports', run: () => yarn('api-reports', '--check') },
  { title: 'Sandbox build', needs: ['go'], run: ensureBinaries },
  { title: 'gofmt', needs: ['go'], run: gofmt },
  { title: 'go vet', needs: ['go'], run: goVet },
  { title: 'Unit and integration tests', run: () => yarn('test') },
  {
    title: 'Browser tests',
    needs: ['cluster', 'chromium'],
    run: () => yarn('test:browser'),
  },
  {
    title: 'Install in another Backstage app',
    needs: ['cluster', 'chromium'],
    run: () => yarn('test:install'),
  },
];

/** Runs every check, even after one fails, and ends with a summary. */
export async function runChecks(args: string[]): Promise<void> {
  if (args.length > 0) {
    throw new Error(
      './run test takes no arguments. For some of the tests: ./run yarn test PATTERN',
    );
  }
  const summary: string[] = [];
  let failed = false;
  for (const { title, needs = [], run } of CHECKS) {
    say(title);
    const startedAt = Date.now();
    let result = 'SKIPPED';
    try {
      if (canRun(title, needs)) {
        await run();
        result = 'ok';
      }
    } catch (error) {
      say(`${title}: ${error}`);
      result = 'FAILED';
      failed = true;
    }
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    summary.push(`  ${result.padEnd(8)}${title} (${seconds} s)\n`);
  }
  process.stdout.write(`\n${summary.join('')}\n`);
  if (failed) {
    throw new Error('Some checks failed');
  }
}

function yarn(...args: string[]): Promise<void> {
  return new ChildProgram('yarn', args, { cwd: repoPath() }).succeeded();
}

async function gofmt(): Promise<void> {
  const diff = await capture('gofmt', ['-d', '.'], { cwd: GO_MODULE_DIR });
  if (diff) {
    throw new Error(`These files need gofmt:\n${diff}`);
  }
}

function goVet(): Promise<void> {
  // With the build's own settings, so that its compiled packages are reused.
  return new ChildProgram('go', ['vet', ...GO_COMPILE_FLAGS, '.'], {
    cwd: GO_MODULE_DIR,
    env: GO_ENV,
  }).succeeded();
}
