import type {
  ClusterProblems,
  ServiceProblem,
  ServiceProblems,
} from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { describeChange } from '../describeChange';
import { plain, print, printJson, warn } from '../output';
import { SUBJECT_OPTIONS, subjectRoute } from '../subjectRoute';

const AFFECTED_SHOWN = 5;

export const problems: Command = {
  name: 'problems',
  summary:
    'Name the cause of whatever is broken, and exit with 1 if anything is',
  operands: '[SERVICE]',
  options: {
    ...SUBJECT_OPTIONS,
    'ignore-warnings': { help: 'Exit with 0 if there are only warnings' },
    'no-logs': { help: "Do not read a crash's last lines" },
    ...JSON_OPTION,
  },
  examples: [
    'periscope problems checkout',
    'periscope problems --cluster staging -n shop --ignore-warnings',
  ],
  async run(invocation) {
    const { has, connect } = invocation;
    const route = subjectRoute(invocation, 'problems', {
      logs: String(!has('no-logs')),
    });
    const answer = await (await connect()).json<ServiceProblems>(route);
    const { clusters } = answer;
    await (has('json')
      ? printJson(answer)
      : print(plain(clusters.map(describeCluster).join(''))));
    const failed = clusters.filter(({ status }) => status !== 'ok');
    failed.forEach(({ name, message }) =>
      warn(`${name} was not checked: ${message}`),
    );

    if (
      clusters.some(({ items }) =>
        items.some(
          ({ severity }) => severity === 'error' || !has('ignore-warnings'),
        ),
      )
    ) {
      return EXIT.notInOrder;
    }
    // A pipeline must not take a cluster that it could not see for a healthy one.
    if (
      failed.some(({ status }) => status === 'unreachable') ||
      clusters.length === 0
    ) {
      return EXIT.unavailable;
    }
    return failed.length > 0 ? EXIT.denied : EXIT.ok;
  },
};

function describeCluster({
  name,
  status,
  items,
  unchecked,
  omitted = 0,
}: ClusterProblems): string {
  if (status !== 'ok') {
    return '';
  }
  const count = items.length + omitted;
  return [
    `${name}: ${count || 'no'} ${count === 1 ? 'problem' : 'problems'}${omitted ? `, of which the first ${items.length} follow` : ''}\n`,
    ...items.map(describeProblem),
    unchecked.length > 0
      ? `${count ? '\n' : ''}  Not checked: ${unchecked.join(', ')}\n`
      : '',
  ].join('');
}

function describeProblem({
  severity,
  code,
  object,
  summary,
  evidence,
  affected,
  affectedCount,
  since,
  change,
  fix,
  log,
}: ServiceProblem): string {
  const names = affected
    .slice(0, AFFECTED_SHOWN)
    .map(({ kind, name }) => `${kind}/${name}`);
  const more = affectedCount - names.length;
  const lines = [
    summary,
    ...evidence.map(line => `Evidence: ${line}`),
    `Affects: ${names.join(', ')}${more > 0 ? `, and ${more} more` : ''}`,
    since && `Since: ${since}`,
    change && `Began after: ${change.summary} (${change.time})`,
    ...(change?.changes ?? []).map(one => `  ${describeChange(one)}`),
    log?.text &&
      `Last lines of ${log.pod}/${log.container}:\n${log.text.trimEnd().replace(/^/gm, '  | ')}`,
    log?.message && `Its log is not shown. ${log.message}`,
    fix && `Fix: ${fix.text}`,
  ];
  const body = lines.filter(Boolean).join('\n').replace(/^/gm, '    ');
  return `\n  ${severity} ${code} ${object.kind}/${object.name}${object.namespace ? ` in ${object.namespace}` : ''}\n${body}\n`;
}
