import { isJsonMap, Json } from '@periscope/plugin-periscope-common';
import { FieldPath } from './diffObjects';

/** `true` stands for a field with everything in it. Lists are transparent. */
type Fields = true | { [key: string]: Fields };

const all = (names: string): Record<string, Fields> =>
  Object.fromEntries(names.split(' ').map(name => [name, true]));

const METADATA = all('labels finalizers');

/** A probe's command, path and headers can hold a credential. */
const PROBE = {
  ...all(
    'initialDelaySeconds periodSeconds timeoutSeconds successThreshold failureThreshold terminationGracePeriodSeconds',
  ),
  httpGet: all('port scheme'),
  tcpSocket: all('port'),
  grpc: all('port'),
};

const SECURITY_CONTEXT = all(
  'allowPrivilegeEscalation capabilities fsGroup privileged readOnlyRootFilesystem runAsGroup runAsNonRoot runAsUser seccompProfile',
);

const CONTAINER = {
  ...all(
    'name image imagePullPolicy ports resources restartPolicy targetContainerName',
  ),
  envFrom: all('configMapRef secretRef'),
  volumeMounts: all('name mountPath readOnly subPath'),
  securityContext: SECURITY_CONTEXT,
  livenessProbe: PROBE,
  readinessProbe: PROBE,
  startupProbe: PROBE,
};

const POD_SPEC = {
  ...all(
    'affinity automountServiceAccountToken dnsPolicy hostIPC hostNetwork hostPID imagePullSecrets nodeName nodeSelector',
  ),
  ...all(
    'priorityClassName resources restartPolicy runtimeClassName schedulerName serviceAccount serviceAccountName',
  ),
  ...all('terminationGracePeriodSeconds tolerations topologySpreadConstraints'),
  containers: CONTAINER,
  initContainers: CONTAINER,
  ephemeralContainers: CONTAINER,
  securityContext: SECURITY_CONTEXT,
  volumes: all('name configMap emptyDir hostPath persistentVolumeClaim secret'),
};

const WORKLOAD_SPEC = {
  ...all(
    'minReadySeconds paused podManagementPolicy progressDeadlineSeconds replicas revisionHistoryLimit selector',
  ),
  ...all('serviceName strategy updateStrategy'),
  ...all(
    'activeDeadlineSeconds backoffLimit completions parallelism suspend ttlSecondsAfterFinished',
  ),
  template: { metadata: METADATA, spec: POD_SPEC },
};

const spec = (fields: Fields): Record<string, Fields> => ({ spec: fields });

/** By API group and kind. Any other built-in kind gives only its labels and finalizers. */
const BY_KIND: Record<string, Record<string, Fields>> = {
  ...Object.fromEntries(
    [
      'apps/Deployment',
      'apps/StatefulSet',
      'apps/DaemonSet',
      'apps/ReplicaSet',
      'batch/Job',
    ].map(kind => [kind, spec(WORKLOAD_SPEC)]),
  ),
  'batch/CronJob': spec({
    ...all(
      'concurrencyPolicy failedJobsHistoryLimit schedule startingDeadlineSeconds successfulJobsHistoryLimit suspend timeZone',
    ),
    jobTemplate: { metadata: METADATA, spec: WORKLOAD_SPEC },
  }),
  '/Pod': spec(POD_SPEC),
  '/Service': spec(
    all(
      'externalTrafficPolicy loadBalancerSourceRanges ports selector sessionAffinity type',
    ),
  ),
  '/PersistentVolumeClaim': spec(
    all('accessModes resources storageClassName volumeMode volumeName'),
  ),
  '/ServiceAccount': all('automountServiceAccountToken imagePullSecrets'),
  '/Node': spec(all('taints unschedulable')),
  '/ResourceQuota': spec(true),
  '/LimitRange': spec(true),
  'autoscaling/Scale': spec(all('replicas')),
  'autoscaling/HorizontalPodAutoscaler': spec(true),
  'policy/PodDisruptionBudget': spec(true),
  'networking.k8s.io/NetworkPolicy': spec(true),
  // A webhook's path is often its only credential.
  'networking.k8s.io/Ingress': spec({
    ...all('defaultBackend ingressClassName tls'),
    rules: { host: true, http: { paths: all('backend pathType') } },
  }),
  ...Object.fromEntries(
    ['Role', 'ClusterRole', 'RoleBinding', 'ClusterRoleBinding'].map(kind => [
      `rbac.authorization.k8s.io/${kind}`,
      all('aggregationRule roleRef rules subjects'),
    ]),
  ),
};

/** The part of a built-in object's field that cannot hold a credential. Undefined if there is none. */
export function safePartOf(
  groupKind: string,
  path: FieldPath,
  value: Json,
): Json | undefined {
  const fields = path.reduce<Fields | undefined>(
    (parent, step) =>
      typeof step === 'number' ? parent : childOf(parent, step),
    { metadata: METADATA, ...BY_KIND[groupKind] },
  );
  return prune(value, fields);
}

function childOf(fields: Fields | undefined, key: string): Fields | undefined {
  if (typeof fields !== 'object') {
    return fields;
  }
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

function prune(value: Json, fields: Fields | undefined): Json | undefined {
  if (typeof fields !== 'object') {
    return fields && value;
  }
  if (Array.isArray(value)) {
    return value.map(item => prune(item, fields) ?? {});
  }
  if (!isJsonMap(value)) {
    return undefined;
  }
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, child = null]) => {
      const kept = prune(child, childOf(fields, key));
      return kept === undefined ? [] : [[key, kept]];
    }),
  );
}
