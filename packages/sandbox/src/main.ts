import { ensureBinaries } from './binaries/ensureBinaries';
import { runChecks } from './checks/runChecks';
import { runJest } from './checks/runJest';
import { runQuickChecks } from './checks/runQuickChecks';
import { lockRelease } from './compat/lockRelease';
import { checkNewestInstall, runCompat } from './compat/runCompat';
import { runDemo } from './demo/runDemo';
import { exportDynamic } from './dynamic/exportDynamic';
import { installInPortal } from './install/installInPortal';
import { apiReports } from './release/apiReports';
import { packPackages } from './release/packPackages';

const COMMANDS = new Map<string, (args: string[]) => Promise<unknown>>([
  ['api-reports', apiReports],
  ['build', ensureBinaries],
  ['check', runQuickChecks],
  ['check-install', checkNewestInstall],
  ['compat', runCompat],
  ['demo', runDemo],
  ['export-dynamic', exportDynamic],
  ['install', installInPortal],
  ['jest', runJest],
  ['lock-release', lockRelease],
  ['pack', packPackages],
  ['test', runChecks],
]);

async function main([name, ...args]: string[]): Promise<void> {
  const command = COMMANDS.get(name);
  if (!command) {
    throw new Error(`Expected one of: ${[...COMMANDS.keys()].join(', ')}`);
  }
  await command(args);
}

// Exiting outright also stops any program that an interrupted start left running.
main(process.argv.slice(2)).then(
  () => process.exit(0),
  (error: Error) => {
    process.stderr.write(`\nerror: ${error.message}\n`);
    process.exit(1);
  },
);
