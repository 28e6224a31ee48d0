import { Health } from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { builtInKind, isCustomGroup } from '../kubernetes/builtInKinds';
import {
  asJson,
  Claim,
  conditionOf,
  CronJob,
  DaemonSet,
  Deployment,
  groupKindOf,
  Job,
  Pod,
  Service,
  StatefulSet,
} from './objects';
import { healthOfResource, ResourceHealth } from './operators';

const OF_RESOURCE: Record<ResourceHealth['state'], Health> = {
  healthy: 'healthy',
  degraded: 'healthy',
  progressing: 'progressing',
  // Without a problem, it has not lasted yet.
  failing: 'progressing',
  idle: 'idle',
  unknown: 'idle',
};

const replicas = (wanted: number, ready = 0, isCurrent = true): Health => {
  if (wanted === 0) {
    return 'idle';
  }
  return ready >= wanted && isCurrent ? 'healthy' : 'progressing';
};

const BY_KIND: Record<string, (object: never) => Health> = {
  Pod(pod: Pod) {
    // A failed pod that is no problem has been replaced.
    if (pod.status?.phase === 'Succeeded' || pod.status?.phase === 'Failed') {
      return 'idle';
    }
    return conditionOf(pod, 'Ready', 'True') ? 'healthy' : 'progressing';
  },
  Deployment({ spec, status }: Deployment) {
    const wanted = spec?.replicas ?? 1;
    return replicas(
      wanted,
      status?.readyReplicas,
      spec?.paused ||
        (status?.updatedReplicas === wanted && status.replicas === wanted),
    );
  },
  StatefulSet({ spec, status }: StatefulSet) {
    const wanted = spec?.replicas ?? 1;
    const { type, rollingUpdate } = spec?.updateStrategy ?? {};
    const due =
      type === 'OnDelete' ? 0 : wanted - (rollingUpdate?.partition ?? 0);
    return replicas(
      wanted,
      status?.readyReplicas,
      (status?.updatedReplicas ?? 0) >= due,
    );
  },
  DaemonSet({ spec, status }: DaemonSet) {
    const wanted = status?.desiredNumberScheduled ?? 0;
    return replicas(
      wanted,
      status?.numberReady,
      spec?.updateStrategy?.type === 'OnDelete' ||
        status?.updatedNumberScheduled === wanted,
    );
  },
  CronJob: ({ spec }: CronJob) => (spec?.suspend ? 'idle' : 'healthy'),
  Job: (job: Job) =>
    job.spec?.suspend ||
    ['Complete', 'Failed'].some(type => conditionOf(job, type, 'True'))
      ? 'idle'
      : 'progressing',
  Service: ({ spec, status }: Service) =>
    spec?.type === 'LoadBalancer' && !status?.loadBalancer?.ingress?.length
      ? 'progressing'
      : 'idle',
  PersistentVolumeClaim: ({ status }: Claim) =>
    status?.phase === 'Bound' ? 'healthy' : 'progressing',
};

/** The health of an object that no error affects. What is not known to work is never `healthy`. */
export function progressOf(object: KubernetesObject): Health {
  const kind = groupKindOf(object);
  if (object.metadata.deletionTimestamp) {
    return 'progressing';
  }
  if (isCustomGroup(kind.apiGroup)) {
    return OF_RESOURCE[healthOfResource(asJson(object)).state];
  }
  return (builtInKind(kind) && BY_KIND[kind.kind]?.(object as never)) ?? 'idle';
}
