import { ensureBinaries } from './binaries/ensureBinaries';
import { runChecks } from './checks/runChecks';
import { runJest } from './checks/runJest';
import { runQuickChecks } from './checks/runQuickChecks';
import { lockRelease } from './compat/lockRelease';
import { checkNewestInstall, runCompat } from './compat/runCompat';
import { runDemo } from './demo/runDemo';
import { exportDynamic } from './dynamic/exportDynamic';
import { installInPortal } from './install/installInPortal';
import {
  INSIDE_COMMAND,
  runInsideRealNode,
  runRealNode,
} from './realNode/runRealNode';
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
  ['real-node', runRealNode],
  [INSIDE_COMMAND, runInsideRealNode],
  ['test', runChecks],
]);

/** A command that runs another program gives that program's exit code. */
async function main([name, ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  if (!command) {
    throw new Error(`Expected one of: ${[...COMMANDS.keys()].join(', ')}`);
  }
  const result = await command(args);
  return typeof result === 'number' ? result : 0;
}

// Exiting outright also stops any program that an interrupted start left running.
main(process.argv.slice(2)).then(
  code => process.exit(code),
  (error: Error) => {
    process.stderr.write(`\nerror: ${error.message}\n`);
    process.exit(1);
  },
);
