import type { LogQuery, LogSubject } from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Invocation } from '../Command';
import { serviceOperand } from '../serviceOperand';
import { timeOption } from '../timeOption';

/** The body of `POST logs`. */
export interface LogRequest {
  subject: LogSubject;
  query: LogQuery;
}

/** What the arguments of `periscope logs` ask for. */
export function logRequest(
  { text, has, operands }: Omit<Invocation, 'connect'>,
  now: number,
): LogRequest {
  const given = (option: string): string | undefined =>
    text(option) || undefined;
  const time = (option: string): string | undefined =>
    has(option)
      ? timeOption('logs', option, text(option) ?? '', now)
      : undefined;
  const query: LogQuery = {
    pod: given('pod'),
    container: given('container'),
    node: given('node'),
    grep: given('grep'),
    regex: has('regex'),
    ignoreCase: has('ignore-case'),
    since: time('since'),
    until: time('until'),
    head: countOf('head', given('head')),
    tail: countOf('tail', given('tail')),
    follow: has('follow'),
    previous: has('previous'),
  };

  const cluster = given('cluster');
  if (operands.length === 0) {
    const namespace = given('namespace');
    if (!cluster || !namespace) {
      throw usage('Name a service, or give --cluster and --namespace');
    }
    return {
      subject: { cluster, namespace, selector: given('selector') },
      query,
    };
  }
  const service = serviceOperand(operands);
  if (!service) {
    throw usage(
      'Name one service, such as checkout or component:default/checkout. For a pod, use --pod',
    );
  }
  if (has('namespace') || has('selector')) {
    throw usage(
      'A service has its own namespace and selector. Leave out the service, or those options',
    );
  }
  return {
    subject: {
      entityRef: `${service.kind}:${service.namespace}/${service.name}`,
    },
    query: { ...query, cluster },
  };
}

function countOf(
  option: string,
  given: string | undefined,
): number | undefined {
  if (given !== undefined && !/^\d{1,9}$/.test(given)) {
    throw usage(`--${option} takes a number of lines`);
  }
  return given === undefined ? undefined : Number(given);
}

function usage(fault: string): CliError {
  return new CliError(EXIT.usage, `${fault}. See periscope logs --help.`);
}
