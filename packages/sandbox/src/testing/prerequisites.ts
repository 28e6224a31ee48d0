import { globSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { cachedBinaries } from '../binaries/binaryCache';
import { GO_REMEDY } from '../binaries/ensureBinaries';
import { findProgram } from '../process/findProgram';

export function findChromium(): string | undefined {
  return (
    process.env.CHROMIUM_PATH ||
    findProgram(
      ['chromium', 'chromium-browser', 'google-chrome', 'Google Chrome'],
      ['/Applications/Google Chrome.app/Contents/MacOS'],
    )
  );
}

/** The folder with PostgreSQL's server programs, which Debian keeps off PATH. */
export function findPostgresDir(): string | undefined {
  const initdb = findProgram(['initdb'], globSync('/usr/lib/postgresql/*/bin'));
  return initdb && dirname(realpathSync(initdb));
}

const PREREQUISITES = {
  go: { find: () => findProgram(['go']), remedy: GO_REMEDY },
  cluster: {
    find: cachedBinaries,
    remedy: `${GO_REMEDY} if you lack it, then build the sandbox: ./run yarn sandbox build`,
  },
  chromium: {
    find: findChromium,
    remedy: 'Install Chromium (Debian: chromium), or set CHROMIUM_PATH',
  },
  postgres: {
    find: findPostgresDir,
    remedy: 'Install the PostgreSQL server (Debian: postgresql)',
  },
};

export type Prerequisite = keyof typeof PREREQUISITES;

/** Whether a suite can run. If not, says so with the remedy; or throws under CI, where nothing may be skipped. */
export function canRun(suite: string, needs: Prerequisite[]): boolean {
  const missing = needs.find(need => !PREREQUISITES[need].find());
  if (!missing) {
    return true;
  }
  const why = `${missing} is missing. ${PREREQUISITES[missing].remedy}`;
  if (process.env.CI) {
    throw new Error(`Cannot run "${suite}": ${why}`);
  }
  process.stderr.write(`\n!!! SKIPPED "${suite}": ${why}\n\n`);
  return false;
}
