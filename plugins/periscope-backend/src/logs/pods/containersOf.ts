import {
  JsonMap,
  LogSource,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf, listAt } from '../../lib/objectFields';

const LISTS = [
  ['initContainers', 'initContainerStatuses'],
  ['containers', 'containerStatuses'],
  ['ephemeralContainers', 'ephemeralContainerStatuses'],
];

/** A container, as its pod last described it. */
export interface Container extends Omit<
  LogSource,
  'isRead' | 'lastTime' | 'failure'
> {
  podUid: string;
  podLabels: Record<string, string>;
  hasPrevious: boolean;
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
  return LISTS.flatMap(([specs, statuses]) =>
    listAt(pod, 'spec', specs).map(({ name }): Container => {
      const status = listAt(pod, 'status', statuses).find(s => s.name === name);
      const { running, terminated } = mapAt(status, 'state');
      const hasPrevious = Boolean(mapAt(status, 'lastState').terminated);
      // During a back-off, the kubelet serves the run that has ended.
      const idle = terminated || hasPrevious ? 'ended' : 'waiting';
      return {
        ...ofPod,
        container: String(name),
        isInit: specs === 'initContainers',
        state: running ? 'running' : idle,
        restarts: Number(status?.restartCount ?? 0),
        hasPrevious,
      };
    }),
  );
}
