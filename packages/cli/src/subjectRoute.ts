import { CliError, EXIT } from './CliError';
import { Invocation, Option } from './Command';
import { serviceOperand } from './serviceOperand';

export const SUBJECT_OPTIONS: Record<string, Option> = {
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
};

/** The route of a command that takes a service, or else a cluster with any namespace and selector. Both have its name. */
export function subjectRoute(
  { text, has, operands }: Invocation,
  command: string,
  more: Record<string, string>,
): string {
  const [cluster, service] = [text('cluster'), serviceOperand(operands)];
  const queryOf = (...options: string[]): URLSearchParams =>
    new URLSearchParams([
      ...options.filter(has).map(option => [option, text(option) ?? '']),
      ...Object.entries(more),
    ]);
  if (service && !has('namespace') && !has('selector')) {
    return `entities/${service.kind}/${service.namespace}/${service.name}/${command}?${queryOf('cluster')}`;
  }
  if (cluster && operands.length === 0) {
    return `clusters/${encodeURIComponent(cluster)}/${command}?${queryOf('namespace', 'selector')}`;
  }
  throw new CliError(
    EXIT.usage,
    `Name one service, or else give --cluster with any --namespace and --selector. See periscope ${command} --help.`,
  );
}
