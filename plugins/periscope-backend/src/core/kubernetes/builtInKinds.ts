import type { GroupKind } from '@periscope/plugin-periscope-node';

export interface BuiltInKind extends GroupKind {
  apiVersion: string;
  resource: string;
  namespaced: boolean;
}

function builtIn(
  groupVersion: string,
  kind: string,
  resource: string,
  namespaced = true,
): BuiltInKind {
  const [apiVersion, apiGroup = ''] = groupVersion.split('/').reverse();
  return { apiGroup, apiVersion, kind, resource, namespaced };
}

/** Every supported Kubernetes serves these at these versions, which the rules' types are for. They need no discovery. */
export const KINDS = {
  ConfigMap: builtIn('v1', 'ConfigMap', 'configmaps'),
  CronJob: builtIn('batch/v1', 'CronJob', 'cronjobs'),
  DaemonSet: builtIn('apps/v1', 'DaemonSet', 'daemonsets'),
  Deployment: builtIn('apps/v1', 'Deployment', 'deployments'),
  Event: builtIn('v1', 'Event', 'events'),
  HorizontalPodAutoscaler: builtIn(
    'autoscaling/v2',
    'HorizontalPodAutoscaler',
    'horizontalpodautoscalers',
  ),
  Ingress: builtIn('networking.k8s.io/v1', 'Ingress', 'ingresses'),
  IngressClass: builtIn(
    'networking.k8s.io/v1',
    'IngressClass',
    'ingressclasses',
    false,
  ),
  Job: builtIn('batch/v1', 'Job', 'jobs'),
  Namespace: builtIn('v1', 'Namespace', 'namespaces', false),
  NetworkPolicy: builtIn(
    'networking.k8s.io/v1',
    'NetworkPolicy',
    'networkpolicies',
  ),
  Node: builtIn('v1', 'Node', 'nodes', false),
  PersistentVolumeClaim: builtIn(
    'v1',
    'PersistentVolumeClaim',
    'persistentvolumeclaims',
  ),
  Pod: builtIn('v1', 'Pod', 'pods'),
  PodDisruptionBudget: builtIn(
    'policy/v1',
    'PodDisruptionBudget',
    'poddisruptionbudgets',
  ),
  ReplicaSet: builtIn('apps/v1', 'ReplicaSet', 'replicasets'),
  Secret: builtIn('v1', 'Secret', 'secrets'),
  Service: builtIn('v1', 'Service', 'services'),
  ServiceAccount: builtIn('v1', 'ServiceAccount', 'serviceaccounts'),
  StatefulSet: builtIn('apps/v1', 'StatefulSet', 'statefulsets'),
  StorageClass: builtIn(
    'storage.k8s.io/v1',
    'StorageClass',
    'storageclasses',
    false,
  ),
};

const BY_NAME = new Map(Object.entries(KINDS));

export function builtInKind({
  apiGroup,
  kind,
}: GroupKind): BuiltInKind | undefined {
  const known = BY_NAME.get(kind);
  return known?.apiGroup === apiGroup ? known : undefined;
}

/** Whether a group is an operator's. The Gateway API is one, although it has a name under k8s.io. */
export function isCustomGroup(apiGroup: string): boolean {
  return (
    apiGroup === 'gateway.networking.k8s.io' ||
    (apiGroup.includes('.') && !apiGroup.endsWith('.k8s.io'))
  );
}
