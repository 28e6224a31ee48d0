import { Command, COMMON_OPTIONS } from './Command';

function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows
    .map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`)
    .join('');
}

export function generalHelp(commands: Command[]): string {
  return `Usage: periscope COMMAND [OPTIONS]

Kubernetes through your Backstage portal: as you, and on record.

${columns(commands.map(({ name, summary }) => [name, summary]))}
"periscope COMMAND --help" lists a command's options.

Sign in with "backstage-cli auth login", or set PERISCOPE_TOKEN and PERISCOPE_URL.
The rbac commands can use a kubeconfig instead.

Exit codes: 0 done, 1 a check failed or a result is incomplete, 2 wrong usage or a mistake in a file,
3 not signed in, 4 denied, 5 not found, 6 the portal or the cluster is unavailable.
Once its program has started, run exits as that does.
`;
}

export function commandHelp({
  name,
  summary,
  operands,
  options,
  examples,
}: Command): string {
  const rows = Object.entries({ ...options, ...COMMON_OPTIONS }).map(
    ([long, { short, value, help }]) => [
      `${short ? `-${short},` : '   '} --${long} ${value ?? ''}`.trimEnd(),
      help,
    ],
  );
  return [
    `${`Usage: periscope ${name} [OPTIONS] ${operands ?? ''}`.trimEnd()}\n`,
    `${summary}.\n`,
    columns(rows),
    ...(examples
      ? [`Examples:\n${examples.map(line => `  ${line}\n`).join('')}`]
      : []),
  ].join('\n');
}
