/** The CPU and memory usage of containers, as sent by the `live` WebSocket and `GET clusters/:cluster/object`. */
export interface Usage {
  /** The CPU in use, in thousandths of a core. */
  cpu: number;
  /** The memory in use, in bytes. */
  memory: number;
  /** The requested CPU, in thousandths of a core. Absent unless every counted container has a CPU request. */
  cpuRequest?: number;
  /** The requested memory, in bytes. Absent unless every counted container has a memory request. */
  memoryRequest?: number;
}

/** The usage of each pod, keyed by `namespace/name`, in a `cluster` message of the `live` WebSocket. */
export type UsageByPod = Record<string, Usage>;

/** Returns a pod's key in `UsageByPod`: `namespace/name`. */
export function podKey(pod: { namespace: string; name: string }): string {
  return `${pod.namespace}/${pod.name}`;
}

/**
 * Adds two usages. The sum has a request only if both have it. If `a` is undefined, the result is `b`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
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
