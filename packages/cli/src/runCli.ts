import { parseArgs } from 'node:util';
import { CliError, EXIT } from './CliError';
import { Command, COMMON_OPTIONS, Invocation, REASON_OPTION } from './Command';
import { auditVerify } from './commands/auditVerify';
import { clusters } from './commands/clusters';
import { doctor } from './commands/doctor';
import { locksAdd, locksList, locksRemove } from './commands/locks';
import { logs } from './commands/logs';
import { problems } from './commands/problems';
import { rbacDiff } from './commands/rbacDiff';
import { rbacGenerate } from './commands/rbacGenerate';
import { rbacLint } from './commands/rbacLint';
import { rbacSync } from './commands/rbacSync';
import { rbacTest } from './commands/rbacTest';
import { run } from './commands/run';
import { sessionsEnd, sessionsList } from './commands/sessions';
import { timeline } from './commands/timeline';
import { whoami } from './commands/whoami';
import { commandHelp, generalHelp } from './help';
import { print, warn } from './output';
import { Portal } from './Portal';
import { signIn } from './signIn';

const COMMANDS = [
  run,
  problems,
  timeline,
  logs,
  whoami,
  clusters,
  doctor,
  auditVerify,
  locksAdd,
  locksList,
  locksRemove,
  sessionsList,
  sessionsEnd,
  rbacGenerate,
  rbacDiff,
  rbacSync,
  rbacTest,
  rbacLint,
];

/** Runs the command, and resolves to its exit code. */
export async function runCli(args: string[]): Promise<number> {
  const words = withCommandFirst(args);
  const command = COMMANDS.find(({ name }) =>
    name.split(' ').every((word, i) => words[i] === word),
  );
  if (!command) {
    if (
      words[0] === 'help' ||
      words.includes('--help') ||
      words.includes('-h')
    ) {
      await print(generalHelp(COMMANDS));
      return EXIT.ok;
    }
    const names = COMMANDS.map(({ name }) => name).join(', ');
    throw new CliError(
      EXIT.usage,
      `Give one of these commands: ${names}. See periscope --help.`,
    );
  }
  const invocation = parse(
    command,
    words.slice(command.name.split(' ').length),
  );
  if (invocation.has('help')) {
    await print(commandHelp(command));
    return EXIT.ok;
  }
  return command.run(invocation);
}

/** Options that every command has may stand before its name, as in an alias. */
function withCommandFirst(args: string[]): string[] {
  let start = 0;
  while (/^--(json$|(url|instance)(=|$))/.test(args[start] ?? '')) {
    start += /^--(url|instance)$/.test(args[start]) ? 2 : 1;
  }
  const hasTwoWords = COMMANDS.some(({ name }) =>
    name.startsWith(`${args[start]} `),
  );
  const end = start + (hasTwoWords ? 2 : 1);
  return [
    ...args.slice(start, end),
    ...args.slice(0, start),
    ...args.slice(end),
  ];
}

function parse(command: Command, args: string[]): Invocation {
  const options = Object.fromEntries(
    Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(
      ([name, { value, short }]) => [
        name,
        {
          type: value ? ('string' as const) : ('boolean' as const),
          ...(short && { short }),
        },
      ],
    ),
  );
  const program = command.wrapsProgram
    ? parseArgs({ args, options, strict: false, tokens: true }).tokens.find(
        ({ kind }) => kind === 'positional',
      )
    : undefined;
  const end = program?.index ?? args.length;
  try {
    const { values, positionals } = parseArgs({
      args: args.slice(0, end),
      options,
      allowPositionals: Boolean(command.operands),
    });
    const text = (name: string): string | undefined => values[name]?.toString();
    return {
      text,
      has: name => name in values,
      operands: [...positionals, ...args.slice(end)],
      connect: () =>
        connect(
          { url: text('url'), instance: text('instance') },
          command.options?.reason === REASON_OPTION.reason
            ? text('reason')
            : undefined,
        ),
    };
  } catch (error) {
    const [cause] = (error as Error).message.split(/\.\s/);
    throw new CliError(
      EXIT.usage,
      `${cause}. See periscope ${command.name} --help.`,
    );
  }
}

async function connect(
  options: Parameters<typeof signIn>[0],
  reason?: string,
): Promise<Portal> {
  const portal = new Portal(await signIn(options), reason);
  const { protocol, hostname } = new URL(portal.url);
  if (
    protocol === 'http:' &&
    !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)
  ) {
    warn(
      `${portal.url} is not https, so your token and the cluster's answers travel unencrypted.`,
    );
  }
  return portal;
}
