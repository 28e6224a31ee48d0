import {
  addUsage,
  JsonMap,
  mapAt,
  ObjectDetail,
  Usage,
} from '@periscope/plugin-periscope-common';
import { resourcePath } from '../../../core/gateway';
import { podSelectorOf } from '../../../core/kubernetes/objectFields';
import { WORKLOAD_KINDS } from '../../../core/kubernetes/workloadKinds';
import {
  listRequested,
  listUsed,
  MAX_MEASURED_PODS,
  POD_METRICS,
  requestedBy,
  usageByContainer,
  usedBy,
} from '../usage/podUsage';
import { Target } from './Target';

/** The drawer waits for this, and a metrics-server that is in trouble often hangs. */
const DEADLINE_MS = 1500;

/** What a pod's containers use, or a workload's. Undefined if that cannot be had, for whatever reason. */
export async function usageOf(
  target: Target,
  object: JsonMap,
): Promise<ObjectDetail['usage']> {
  const pods = await measure(
    target,
    object,
    AbortSignal.timeout(DEADLINE_MS),
  ).catch(() => []);
  const totals = new Map<string, Usage>();
  for (const [name, usage] of pods.flat()) {
    totals.set(name, addUsage(totals.get(name), usage));
  }
  const containers = [...totals]
    .map(([name, usage]) => ({ name, ...usage }))
    .sort((a, b) => a.name.localeCompare(b.name));
  return containers.length > 0 ? { pods: pods.length, containers } : undefined;
}

async function measure(
  target: Target,
  object: JsonMap,
  signal: AbortSignal,
): Promise<Array<Array<[string, Usage]>>> {
  const { context, place } = target;
  if (target.is('Pod')) {
    const path = resourcePath({ ...place, ...POD_METRICS });
    const metrics = await target.call({ method: 'GET', path, signal });
    return [usageByContainer(usedBy(metrics), requestedBy(object))];
  }
  const hasPods = WORKLOAD_KINDS.some(
    ({ kind, children }) => children === 'Pod' && target.is(kind),
  );
  if (
    !hasPods ||
    Number(mapAt(object, 'status').replicas) > MAX_MEASURED_PODS
  ) {
    return [];
  }
  const query = {
    namespace: place.namespace,
    labelSelector: podSelectorOf(object),
  };
  const used = await listUsed(context, query, signal);
  const requested =
    used.size > 0 ? await listRequested(context, query, signal) : undefined;
  return [...used].map(([key, amounts]) =>
    usageByContainer(amounts, requested?.get(key)),
  );
}
