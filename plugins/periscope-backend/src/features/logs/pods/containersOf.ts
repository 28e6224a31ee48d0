import type { V1Pod } from '@kubernetes/client-node';
import { LogSource } from '@periscope/plugin-periscope-common';
import { AsJson } from '../../../core/util/json/AsJson';

const LISTS = [
  ['initContainers', 'initContainerStatuses'],
  ['containers', 'containerStatuses'],
  ['ephemeralContainers', 'ephemeralContainerStatuses'],
] as const;

/** A container, as its pod last described it. */
export interface Container extends Omit<
  LogSource,
  'isRead' | 'lastTime' | 'onNode' | 'failure'
> {
  podUid: string;
  podLabels: Record<string, string>;
  hasPrevious: boolean;
  /** How its node names its files: by the pod's uid there, and a run's count of restarts. */
  files: { uid: string; previousRun: number };
}

export function containersOf(cluster: string, pod: AsJson<V1Pod>): Container[] {
  const { metadata = {}, spec } = pod;
  const ofPod = {
    cluster,
    namespace: metadata.namespace ?? '',
    pod: metadata.name ?? '',
    podUid: metadata.uid ?? '',
    podLabels: metadata.labels ?? {},
    node: spec?.nodeName,
  };
  // A static pod has another uid in the API than on its node.
  const uid =
    metadata.annotations?.['kubernetes.io/config.mirror'] ?? ofPod.podUid;
  return LISTS.flatMap(([specs, statuses]) =>
    (spec?.[specs] ?? []).map(({ name }): Container => {
      const status = pod.status?.[statuses]?.find(s => s.name === name);
      const { running, terminated } = status?.state ?? {};
      const hasPrevious = Boolean(status?.lastState?.terminated);
      // During a back-off, the kubelet serves the run that has ended.
      const idle = terminated || hasPrevious ? 'ended' : 'waiting';
      const restarts = status?.restartCount ?? 0;
      const previousRun = running || terminated ? restarts - 1 : restarts;
      return {
        ...ofPod,
        container: name,
        isInit: specs === 'initContainers',
        state: running ? 'running' : idle,
        restarts,
        hasPrevious,
        files: { uid, previousRun },
      };
    }),
  );
}
