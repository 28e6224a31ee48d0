import type {
  Timeline,
  TimelineEntry,
} from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { describeChange } from '../describeChange';
import { plain, print, printJson, warn } from '../output';
import { SUBJECT_OPTIONS, subjectRoute } from '../subjectRoute';
import { timeOption } from '../timeOption';

export const timeline: Command = {
  name: 'timeline',
  summary: 'List what changed, who changed it and why, newest first',
  operands: '[SERVICE]',
  options: {
    ...SUBJECT_OPTIONS,
    since: {
      value: 'TIME',
      help: 'From this time on, such as 2h or 2026-03-05T10:00:00Z',
    },
    until: { value: 'TIME', help: 'Up to this time' },
    diff: { help: "Print each entry's changed fields" },
    ...JSON_OPTION,
  },
  examples: [
    'periscope timeline checkout --since 2h --diff',
    'periscope timeline --cluster staging -n shop',
  ],
  async run(invocation) {
    const { text, has, connect } = invocation;
    const range = Object.entries({ from: 'since', to: 'until' })
      .filter(([, option]) => has(option))
      .map(([key, option]) => [
        key,
        timeOption('timeline', option, text(option) ?? '', Date.now()),
      ]);
    const route = subjectRoute(
      invocation,
      'timeline',
      Object.fromEntries(range),
    );
    const answer = await (await connect()).json<Timeline>(route);
    const lines = answer.items.flatMap(entry => linesOf(entry, has('diff')));
    await (has('json')
      ? printJson(answer)
      : print(
          plain(`${lines.join('\n') || 'Nothing is known to have changed.'}\n`),
        ));
    answer.warnings.forEach(warning => warn(warning));
    return EXIT.ok;
  },
};

function linesOf(entry: TimelineEntry, withChanges: boolean): string[] {
  const {
    time,
    type,
    cluster,
    summary,
    count = 1,
    parts,
    changes = [],
    changesOmitted,
  } = entry;
  const isFailure = type === 'warning' || type === 'restart';
  const said = isFailure
    ? `${summary} (on ${cluster}${count > 1 ? `, ${count} times` : ''})`
    : summary;
  const details = parts
    ? parts.flatMap(part => linesOf(part, true))
    : [
        ...changes.map(describeChange),
        ...(changesOmitted ? [`and ${changesOmitted} more`] : []),
      ];
  return [
    `${time.replace(/\.\d+/, '')}  ${type.padEnd(7)}  ${said.replace(/\s+/g, ' ')}`,
    ...(withChanges ? details : []).map(line => `    ${line}`),
  ];
}
