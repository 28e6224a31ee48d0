/** CPU is in thousandths of a core, and memory in bytes. */
export interface Usage {
  cpu: number;
  memory: number;
  /** Absent unless every container that is counted has one. */
  cpuRequest?: number;
  memoryRequest?: number;
}

/** By `namespace/name`. */
export type UsageByPod = Record<string, Usage>;

export function podKey(pod: { namespace: string; name: string }): string {
  return `${pod.namespace}/${pod.name}`;
}

export function addUsage(a: Usage | undefined, b: Usage): Usage {
  const both = (x?: number, y?: number): number | undefined =>
    x === undefined || y === undefined ? undefined : x + y;
  return a
    ? {
        cpu: a.cpu + b.cpu,
        memory: a.memory + b.memory,
        cpuRequest: both(a.cpuRequest, b.cpuRequest),
        memoryRequest: both(a.memoryRequest, b.memoryRequest),
      }
    : b;
}
