import { ShellOptions } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { Gateway, resourcePath } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { knownKeys, namespaceName } from '../../core/util/parseInput';

export const optionsQuery = knownKeys({
  kind: z
    .enum(['Pod', 'Service', 'Deployment', 'StatefulSet', 'DaemonSet'])
    .default('Pod'),
  namespace: namespaceName,
  name: z
    .string()
    .regex(/^[a-z0-9][a-z0-9.-]{0,252}$/, "expected an object's name"),
});

interface Port {
  port?: number;
  containerPort?: number;
  protocol?: string;
}

interface PodSpec {
  containers?: Array<{ name: string; ports?: Port[] }>;
}

type Statuses = Array<{ name: string; state?: { running?: object } }>;

interface Target {
  metadata: { annotations?: Record<string, string> };
  spec: PodSpec & { ports?: Port[]; template?: { spec: PodSpec } };
  status?: {
    containerStatuses?: Statuses;
    initContainerStatuses?: Statuses;
    ephemeralContainerStatuses?: Statuses;
  };
}

export async function shellOptions(
  { gateway, registry }: { gateway: Gateway; registry: ClusterRegistry },
  caller: Caller,
  cluster: string,
  { kind, namespace, name }: z.infer<typeof optionsQuery>,
): Promise<ShellOptions> {
  const path = resourcePath({
    apiGroup: kind === 'Pod' || kind === 'Service' ? '' : 'apps',
    apiVersion: 'v1',
    resource: `${kind.toLowerCase()}s`,
    namespace,
    name,
  });
  const pod = kind === 'Pod' ? name : undefined;
  const [target, exec, portForward, { shell }] = await Promise.all([
    gateway.json<Target>(caller, cluster, { method: 'GET', path }),
    gateway.upgrades.may(caller, cluster, { verb: 'exec', namespace, pod }),
    gateway.upgrades.may(caller, cluster, {
      verb: 'portforward',
      namespace,
      pod,
    }),
    registry.get(cluster),
  ]);
  return {
    exec,
    portForward,
    recorded: shell.record,
    idleMinutes: Number.isFinite(shell.idleMinutes) ? shell.idleMinutes : null,
    containers: containersOf(target),
    ports: portsOf(target),
  };
}

function containersOf({
  metadata,
  spec,
  status,
}: Target): ShellOptions['containers'] {
  const running = [
    ...(status?.containerStatuses ?? []),
    ...(status?.initContainerStatuses ?? []),
    ...(status?.ephemeralContainerStatuses ?? []),
  ]
    .filter(({ state }) => state?.running)
    .map(({ name }) => name);
  const usual =
    metadata.annotations?.['kubectl.kubernetes.io/default-container'];
  return [
    ...new Set([
      ...(spec.containers ?? []).map(({ name }) => name),
      ...running,
    ]),
  ]
    .sort((a, b) => Number(b === usual) - Number(a === usual))
    .map(name => ({ name, isRunning: running.includes(name) }));
}

function portsOf({ spec }: Target): number[] {
  const declared =
    spec.ports ??
    (spec.template?.spec ?? spec).containers?.flatMap(
      ({ ports }) => ports ?? [],
    ) ??
    [];
  const numbers = declared
    .filter(({ protocol = 'TCP' }) => protocol === 'TCP')
    .flatMap(({ port, containerPort }) => port ?? containerPort ?? []);
  return [...new Set(numbers)];
}
