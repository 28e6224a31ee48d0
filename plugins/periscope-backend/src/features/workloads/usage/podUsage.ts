import {
  addUsage,
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  Usage,
} from '@periscope/plugin-periscope-common';
import { RequestContext } from '../../../core/gateway';
import { parseQuantity } from '../../../core/kubernetes/parseQuantity';

/** The version that every metrics-server serves. Asking it outright spares each user two discovery calls. */
export const POD_METRICS = {
  apiGroup: 'metrics.k8s.io',
  apiVersion: 'v1beta1',
  resource: 'pods',
};
const PODS = { apiGroup: '', apiVersion: 'v1', resource: 'pods' };

/** Requests are only in whole pods, which are about 5 kB each. */
export const MAX_MEASURED_PODS = 2000;

/** No container has this name. */
const WHOLE_POD = '';

export interface PodQuery {
  namespace?: string;
  labelSelector: string;
}

/** By container. */
export type Amounts = Map<string, { cpu?: number; memory?: number }>;

export function usedBy(podMetrics: JsonMap): Amounts {
  return amountsOf(mapsAt(podMetrics, 'containers'), 'usage');
}

export function requestedBy(pod: JsonMap): Amounts {
  // Sidecars are among the init containers.
  const containers = ['initContainers', 'containers'].flatMap(key =>
    mapsAt(pod, 'spec', key),
  );
  const whole = { name: WHOLE_POD, resources: mapAt(pod, 'spec', 'resources') };
  return amountsOf([...containers, whole], 'resources', 'requests');
}

/** A pod's usage. A request in the pod's own `spec.resources` is what the scheduler counts, whatever its containers have. */
export function usageOfPod(
  used: Amounts,
  requested: Amounts | undefined,
): Usage | undefined {
  const total = usageByContainer(used, requested)
    .map(([, usage]) => usage)
    .reduce<Usage | undefined>(addUsage, undefined);
  const { cpu = total?.cpuRequest, memory = total?.memoryRequest } =
    requested?.get(WHOLE_POD) ?? {};
  return total && { ...total, cpuRequest: cpu, memoryRequest: memory };
}

/** By `podKey`. */
export function listUsed(
  context: RequestContext,
  query: PodQuery,
  signal: AbortSignal,
): Promise<Map<string, Amounts>> {
  return list(context, POD_METRICS, query, usedBy, signal);
}

/** By `podKey`. From the pods and not their template, since admission may add sidecars and change requests. */
export function listRequested(
  context: RequestContext,
  query: PodQuery,
  signal: AbortSignal,
): Promise<Map<string, Amounts>> {
  return list(context, PODS, query, requestedBy, signal);
}

/** Each container that was measured. */
export function usageByContainer(
  used: Amounts,
  requested: Amounts | undefined,
): Array<[string, Usage]> {
  return [...used].map(([name, { cpu = 0, memory = 0 }]) => [
    name,
    {
      cpu,
      memory,
      cpuRequest: requested?.get(name)?.cpu,
      memoryRequest: requested?.get(name)?.memory,
    },
  ]);
}

async function list(
  { gateway, caller, cluster }: RequestContext,
  resource: typeof PODS,
  { namespace, labelSelector }: PodQuery,
  digest: (object: JsonMap) => Amounts,
  signal: AbortSignal,
): Promise<Map<string, Amounts>> {
  const listWatch = await gateway.listWatch(
    caller,
    cluster,
    {
      target: { ...resource, namespace },
      labelSelector,
      includeObject: 'Object',
    },
    { digest: ({ object }) => digest(object), onChange() {} },
    signal,
  );
  await listWatch.list();
  return listWatch.items;
}

function amountsOf(containers: JsonMap[], ...path: string[]): Amounts {
  return new Map(
    containers.map(container => {
      const { cpu, memory } = mapAt(container, ...path);
      return [
        textAt(container, 'name') ?? '',
        { cpu: inUnits(cpu, 1e6), memory: inUnits(memory, 1e9) },
      ];
    }),
  );
}

/** Rounded up, as `kubectl top` does. */
function inUnits(
  quantity: Json | undefined,
  billionthsAUnit: number,
): number | undefined {
  const amount =
    typeof quantity === 'string' ? parseQuantity(quantity) : undefined;
  const unit = BigInt(billionthsAUnit);
  return amount === undefined
    ? undefined
    : Number((amount + unit - BigInt(1)) / unit);
}
