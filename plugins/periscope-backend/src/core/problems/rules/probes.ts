import { ObjectEvent } from '@periscope/plugin-periscope-common';
import type { ProblemFinding } from '@periscope/plugin-periscope-node';
import { conditionOf, Container, Pod } from '../objects';
import { ContainerCase } from './ContainerCase';

/** How long a container may take to become ready, beyond its probe's own delay, before that is a problem. */
const MIN_START_SECONDS = 30;
/** A program exits with one of these when the kubelet stops it. */
const STOPPED_CODES = [0, 137, 143];

type Probe = NonNullable<Container['readinessProbe']>;

const portOf = ({
  httpGet,
  tcpSocket,
  grpc,
}: Probe): number | string | undefined =>
  (httpGet ?? tcpSocket ?? grpc)?.port as number | string | undefined;

function describeProbe(probe: Probe): string {
  if (probe.httpGet) {
    return `GET ${probe.httpGet.path ?? '/'} on port ${portOf(probe)}`;
  }
  return probe.exec
    ? `the command ${probe.exec.command?.join(' ').slice(0, 120)}`
    : `${probe.grpc ? 'gRPC' : 'TCP'} on port ${portOf(probe)}`;
}

/** A number need not be declared, so it is suspect only beside ports that are. A name must be the container's own. */
function undeclaredPort(
  probe: Probe,
  spec: Container,
  pod: Pod,
): string | undefined {
  const port = portOf(probe);
  const own = spec.ports ?? [];
  const inPod = [
    ...(pod.spec?.containers ?? []),
    ...(pod.spec?.initContainers ?? []),
  ].flatMap(({ ports = [] }) => ports);
  const isDeclared =
    typeof port === 'string'
      ? own.some(({ name }) => name === port)
      : own.length === 0 ||
        inPod.some(({ containerPort }) => containerPort === port);
  return port === undefined || isDeclared
    ? undefined
    : `The container does not declare port ${port}${own.length > 0 ? `, only ${own.map(({ containerPort }) => containerPort).join(' and ')}` : ''}.`;
}

function newestAnswer(
  { pod, spec, cluster }: ContainerCase,
  name: string,
): ObjectEvent | undefined {
  return cluster
    .warningsOf(pod, spec.name)
    .find(
      ({ reason, message }) =>
        reason === 'Unhealthy' && message.startsWith(`${name} probe `),
    );
}

function probeFinding(
  one: ContainerCase,
  probe: Probe,
  event: ObjectEvent | undefined,
  effect: string,
): Pick<ProblemFinding, 'summary' | 'event' | 'fix' | 'action'> {
  const answer = event?.message ?? '';
  const [, status] = answer.match(/statuscode: (\d+)/) ?? [];
  // A port that answers is open, whether or not it is declared.
  const wrongPort = status
    ? undefined
    : undeclaredPort(probe, one.spec, one.pod);
  const outcomes: Array<[unknown, string, string]> = [
    [
      wrongPort,
      'fails',
      'Point the probe at the port that the program listens on.',
    ],
    [status === '404', 'answers 404', "Correct the probe's path."],
    [
      status,
      `answers ${status}`,
      "Read the container's log to see why it reports itself unhealthy.",
    ],
    [
      /connection refused/.test(answer),
      'finds nothing listening',
      "Check the probe's port, and that the program listens on all addresses. If it is slow to start, give it a longer startup probe.",
    ],
    [
      /deadline exceeded|timed? ?out/i.test(answer),
      'times out',
      `Raise the probe's timeoutSeconds of ${probe.timeoutSeconds ?? 1}, or find out why the program is slow.`,
    ],
  ];
  const [, outcome = 'fails', fix = 'Correct the probe, or what it checks.'] =
    outcomes.find(([holds]) => holds) ?? [];
  return {
    summary: `${one.title} ${effect} (${describeProbe(probe)}) ${outcome}.${wrongPort ? ` ${wrongPort}` : ''}`,
    event,
    fix,
    action: 'edit',
  };
}

/** A container that its liveness or startup probe has had killed did not crash, whatever its exit code. */
export function probeKillFinding(
  one: ContainerCase,
  exitCode: number,
): ProblemFinding | undefined {
  const { spec, pod, status } = one;
  const { finishedAt = '' } =
    status.state?.terminated ?? status.lastState?.terminated ?? {};
  for (const [name, probe] of [
    ['Startup', spec.startupProbe],
    ['Liveness', spec.livenessProbe],
  ] as const) {
    const event = probe && newestAnswer(one, name);
    const hasFailedEnough =
      event && event.count >= (probe.failureThreshold ?? 3);
    // The kubelet drops the events of a pod that has had many, and they expire, so the newest may be old or absent.
    const isKilled = STOPPED_CODES.includes(exitCode)
      ? hasFailedEnough || (probe && undeclaredPort(probe, spec, pod))
      : hasFailedEnough &&
        Math.abs(Date.parse(finishedAt) - Date.parse(event.lastSeen ?? '')) <=
          2000;
    if (probe && isKilled) {
      return {
        code: `${name}ProbeFailed`,
        ...probeFinding(
          one,
          probe,
          event,
          `keeps being killed, because its ${name.toLowerCase()} probe`,
        ),
      };
    }
  }
  return undefined;
}

export function readinessFinding(
  one: ContainerCase,
): ProblemFinding | undefined {
  const { pod, spec, status, cluster } = one;
  const { readinessProbe: probe } = spec;
  const startedAt = status.state?.running?.startedAt;
  // While a startup probe runs, the container is only starting.
  if (!probe || !startedAt || status.ready || status.started === false) {
    return undefined;
  }
  const {
    initialDelaySeconds = 0,
    periodSeconds = 10,
    failureThreshold = 3,
  } = probe;
  const unreadySince =
    conditionOf(pod, 'ContainersReady', 'False')?.lastTransitionTime ?? '';
  const wasReady = unreadySince > startedAt;
  const event = newestAnswer(one, 'Readiness');
  const patience =
    initialDelaySeconds +
    Math.max(MIN_START_SECONDS, periodSeconds * failureThreshold);
  if (!(wasReady && event) && !cluster.hasLasted(startedAt, patience)) {
    return undefined;
  }
  return {
    code: 'ReadinessProbeFailed',
    evidence: [event ? undefined : 'The container is running and not ready.'],
    ...probeFinding(
      one,
      probe,
      event,
      'gets no traffic, because its readiness probe',
    ),
  };
}
