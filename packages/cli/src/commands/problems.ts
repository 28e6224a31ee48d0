import type {
  ClusterProblems,
  ServiceProblem,
  ServiceProblems,
} from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Command, Invocation, JSON_OPTION } from '../Command';
import { plain, print, printJson, warn } from '../output';
import { serviceOperand } from '../serviceOperand';

const AFFECTED_SHOWN = 5;

export const problems: Command = {
  name: 'problems',
  summary:
    'Name the cause of whatever is broken, and exit with 1 if anything is',
  operands: '[SERVICE]',
  options: {
    cluster: {
      value: 'NAME',
      help: 'The cluster (for a service, default: all of its own)',
    },
    namespace: {
      short: 'n',
      value: 'NAME',
      help: 'The namespace, without a service (default: all)',
    },
    selector: {
      short: 'l',
      value: 'LABELS',
      help: 'A label selector, without a service',
    },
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
    const route = routeOf(invocation);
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

function routeOf({ text, has, operands }: Invocation): string {
  const [cluster, service] = [text('cluster'), serviceOperand(operands)];
  const queryOf = (...options: string[]): URLSearchParams =>
    new URLSearchParams([
      ...options.filter(has).map(option => [option, text(option) ?? '']),
      ['logs', String(!has('no-logs'))],
    ]);
  if (service && !has('namespace') && !has('selector')) {
    return `entities/${service.kind}/${service.namespace}/${service.name}/problems?${queryOf('cluster')}`;
  }
  if (cluster && operands.length === 0) {
    return `clusters/${encodeURIComponent(cluster)}/problems?${queryOf('namespace', 'selector')}`;
  }
  throw new CliError(
    EXIT.usage,
    'Name one service, or else give --cluster with any --namespace and --selector. See periscope problems --help.',
  );
}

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
    log?.text &&
      `Last lines of ${log.pod}/${log.container}:\n${log.text.trimEnd().replace(/^/gm, '  | ')}`,
    log?.message && `Its log is not shown. ${log.message}`,
    fix && `Fix: ${fix.text}`,
  ];
  const body = lines.filter(Boolean).join('\n').replace(/^/gm, '    ');
  return `\n  ${severity} ${code} ${object.kind}/${object.name}${object.namespace ? ` in ${object.namespace}` : ''}\n${body}\n`;
}
