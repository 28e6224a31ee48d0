import { log, messageOf } from './log';
import { nodeLogsProgram } from './nodeLogs/nodeLogsProgram';
import { Program } from './Program';
import { tunnelProgram } from './tunnel/tunnelProgram';

const PROGRAMS = new Map<string, Program>([
  ['tunnel', tunnelProgram],
  ['node-logs', nodeLogsProgram],
]);

const STOP_DEADLINE_MS = 10_000;

async function main([name, ...args]: string[]): Promise<void> {
  const program = PROGRAMS.get(name);
  const wantsHelp = [name, ...args].includes('--help');
  if (!program || wantsHelp) {
    const programs = program ? [program] : [...PROGRAMS.values()];
    const out = wantsHelp ? process.stdout : process.stderr;
    out.write(programs.map(({ usage }) => usage).join('\n'));
    process.exitCode = wantsHelp ? 0 : 2;
    return;
  }
  const stop = await program.start(args);
  for (const signal of ['SIGTERM', 'SIGINT']) {
    process.once(signal, () => {
      setTimeout(() => process.exit(), STOP_DEADLINE_MS);
      stop().finally(() => process.exit());
    });
  }
}

main(process.argv.slice(2)).catch(error => {
  log('error', messageOf(error));
  process.exit(1);
});
