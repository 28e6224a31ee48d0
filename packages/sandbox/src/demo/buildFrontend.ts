import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fingerprint } from '../fingerprint';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { step } from '../progress';

const SOURCES = [
  'app-config.yaml',
  'yarn.lock',
  'packages/app/{src,public}/**',
  'plugins/{periscope,periscope-common}/src/**',
  'plugins/*/config.d.ts',
];

/** Builds the portal's frontend, unless the last build came from the same sources. */
export async function buildFrontend(stateDir: string): Promise<void> {
  const stamp = repoPath(
    `packages/app/dist/.built-from-${fingerprint(repoPath(), SOURCES)}`,
  );
  if (existsSync(stamp)) {
    return;
  }
  await step('Building the portal (about a minute)', () =>
    new ChildProgram(
      repoPath('node_modules/.bin/backstage-cli'),
      ['package', 'build'],
      { cwd: repoPath('packages/app'), logFile: join(stateDir, 'build.log') },
    ).succeeded(),
  );
  await writeFile(stamp, '');
}
