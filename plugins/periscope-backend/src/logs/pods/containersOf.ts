import {
  JsonMap,
  LogSource,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf } from '../../lib/objectFields';

const LISTS = [
  ['initContainers', 'initContainerStatuses'],
  ['containers', 'containerStatuses'],
  ['ephemeralContainers', 'ephemeralContainerStatuses'],
];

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

export function containersOf(cluster: string, pod: JsonMap): Container[] {
  const ofPod = {
    cluster,
    namespace: textAt(pod, 'metadata', 'namespace') ?? '',
    pod: textAt(pod, 'metadata', 'name') ?? '',
    podUid: textAt(pod, 'metadata', 'uid') ?? '',
    podLabels: labelsOf(pod),
    node: textAt(pod, 'spec', 'nodeName'),
  };
  // A static pod has another uid in the API than on its node.
  const uid =
    textAt(pod, 'metadata', 'annotations', 'kubernetes.io/config.mirror') ??
    ofPod.podUid;
  return LISTS.flatMap(([specs, statuses]) =>
    mapsAt(pod, 'spec', specs).map(({ name }): Container => {
      const status = mapsAt(pod, 'status', statuses).find(s => s.name === name);
      const { running, terminated } = mapAt(status, 'state');
      const hasPrevious = Boolean(mapAt(status, 'lastState').terminated);
      // During a back-off, the kubelet serves the run that has ended.
      const idle = terminated || hasPrevious ? 'ended' : 'waiting';
      const restarts = Number(status?.restartCount ?? 0);
      const previousRun = running || terminated ? restarts - 1 : restarts;
      return {
        ...ofPod,
        container: String(name),
        isInit: specs === 'initContainers',
        state: running ? 'running' : idle,
        restarts,
        hasPrevious,
        files: { uid, previousRun },
      };
    }),
  );
}
