import { GO_COMPILE_FLAGS, GO_ENV } from '../binaries/binaryCache';
import { ensureBinaries } from '../binaries/ensureBinaries';
import { GO_MODULE_DIR } from '../paths';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { Check, runEach } from './runEach';
import { yarn } from './yarn';

const CHECKS: Check[] = [
  { title: 'Prettier', run: () => yarn('prettier:check') },
  { title: 'ESLint', run: () => yarn('lint') },
  { title: 'TypeScript', run: () => yarn('tsc') },
  { title: 'Unused code and import cycles', run: () => yarn('knip') },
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
];

/** `./run test` */
export async function runChecks(args: string[]): Promise<void> {
  if (args.length > 0) {
    throw new Error(
      './run test takes no arguments. For some of the tests: ./run yarn test PATTERN',
    );
  }
  await runEach(CHECKS);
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
