import { CliError, EXIT } from '../CliError';
import { Invocation } from '../Command';

const UNIT_MS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
const RFC_3339 =
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;
const ENTITY_REF = /^(?:([\w-]+):)?(?:(\w[\w.-]*)\/)?(\w[\w.-]*)$/;

/** The route, with its query, that the arguments of `periscope logs` ask for. */
export function logsRoute(
  { text, has, operands }: Omit<Invocation, 'connect'>,
  now: number,
): string {
  const query = new URLSearchParams();
  const set = (key: string, value: string | false | undefined): void =>
    void (value && query.set(key, value));
  for (const key of [
    'namespace',
    'selector',
    'pod',
    'container',
    'node',
    'grep',
    'tail',
    'head',
  ]) {
    set(key, text(key));
  }
  for (const key of ['regex', 'follow', 'previous']) {
    set(key, has(key) && 'true');
  }
  set('ignoreCase', has('ignore-case') && 'true');
  for (const key of ['since', 'until']) {
    set(key, has(key) && timeOf(key, text(key) ?? '', now));
  }

  const cluster = text('cluster');
  if (operands.length === 0) {
    if (!cluster || !text('namespace')) {
      throw usage('Name a service, or give --cluster and --namespace');
    }
    return `clusters/${encodeURIComponent(cluster)}/logs?${query}`;
  }
  const [, kind = 'component', namespace = 'default', name] =
    operands[0].match(ENTITY_REF) ?? [];
  if (!name || operands.length > 1) {
    throw usage(
      'Name one service, such as checkout or component:default/checkout. For a pod, use --pod',
    );
  }
  if (has('namespace') || has('selector')) {
    throw usage(
      'A service has its own namespace and selector. Leave out the service, or those options',
    );
  }
  set('cluster', cluster);
  return `entities/${kind}/${namespace}/${name}/logs?${query}`;
}

function timeOf(option: string, given: string, now: number): string {
  if (RFC_3339.test(given)) {
    return given;
  }
  if (!/^(\d{1,6}[smhd]){1,4}$/.test(given)) {
    throw usage(
      `--${option} takes a time ago, such as 15m or 1h30m, or one such as 2026-03-05T10:00:00Z`,
    );
  }
  const agoMs = [...given.matchAll(/(\d+)(\D)/g)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * UNIT_MS[unit],
    0,
  );
  return new Date(Math.max(0, now - agoMs)).toISOString();
}

function usage(fault: string): CliError {
  return new CliError(EXIT.usage, `${fault}. See periscope logs --help.`);
}
