import { CliError, EXIT } from './CliError';
import { warn } from './output';
import { runCli } from './runCli';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as head has closed the pipe, because it has read enough.
  if (error.code === 'EPIPE') {
    process.exit(EXIT.ok);
  }
  warn(`Cannot write the output: ${error.message}`);
  process.exit(EXIT.notInOrder);
});

// Even if stderr is closed, the bridge must still clean up.
process.stderr.on('error', () => {});

runCli(process.argv.slice(2)).then(
  code => (process.exitCode = code),
  (error: Error) => {
    const isExpected = error instanceof CliError;
    warn(isExpected ? error.message : (error.stack ?? String(error)));
    process.exitCode = isExpected ? error.exitCode : EXIT.notInOrder;
  },
);
