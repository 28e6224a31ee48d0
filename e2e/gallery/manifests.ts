import { IMAGES } from '@periscope/sandbox';

export type Kubectl = (line: string, input?: object) => Promise<string>;

/** Some objects for a namespace of their own, and a step that follows once they are applied. */
export interface Scene {
  objects: object[];
  afterwards?(kubectl: Kubectl): Promise<unknown>;
}

export const SERVE = 'echo ok >/tmp/index.html; exec httpd -f -p 8080 -h /tmp';
export const LABELS = { app: 'web' };
export const REGISTRY = '127.0.0.1:5000';
export const LOST_NODE = 'lost-1';

export const object = (
  apiVersion: string,
  kind: string,
  name: string,
  rest: object = {},
  metadata: object = {},
) => ({
  apiVersion,
  kind,
  metadata: { name, ...metadata },
  ...rest,
});

export const run = (script: string, more: object = {}) => ({
  name: 'app',
  image: IMAGES.busybox,
  command: ['sh', '-c', script],
  ...more,
});

export const server = (more: object = {}) =>
  run(SERVE, { ports: [{ name: 'http', containerPort: 8080 }], ...more });

export const probe = (port: number | string, path = '/') => ({
  httpGet: { port, path },
  periodSeconds: 3,
  timeoutSeconds: 3,
});

const podSpec = (container: object, more: object = {}) => ({
  containers: [container],
  terminationGracePeriodSeconds: 1,
  ...more,
});

export const pod = (container: object, more?: object, metadata?: object) =>
  object(
    'v1',
    'Pod',
    'web',
    { spec: podSpec(container, more) },
    { labels: LABELS, ...metadata },
  );

export const workload = (
  kind: string,
  container: object = server(),
  more?: object,
  spec: object = {},
  metadata?: object,
) =>
  object(
    'apps/v1',
    kind,
    'web',
    {
      spec: {
        selector: { matchLabels: LABELS },
        template: {
          metadata: { labels: LABELS },
          spec: podSpec(container, more),
        },
        ...spec,
      },
    },
    metadata,
  );

export const deployment = (
  container?: object,
  more?: object,
  spec?: object,
  metadata?: object,
) => workload('Deployment', container, more, spec, metadata);

const jobSpec = (container: object, more: object = {}, spec: object = {}) => ({
  backoffLimit: 0,
  template: { spec: podSpec(container, { restartPolicy: 'Never', ...more }) },
  ...spec,
});

export const job = (container: object, more?: object, spec?: object) =>
  object('batch/v1', 'Job', 'web', { spec: jobSpec(container, more, spec) });

export const cronJob = (container: object, spec: object = {}, more?: object) =>
  object('batch/v1', 'CronJob', 'web', {
    spec: {
      schedule: '* * * * *',
      jobTemplate: { spec: jobSpec(container, more) },
      ...spec,
    },
  });

export const service = (spec: object = {}) =>
  object('v1', 'Service', 'web', {
    spec: {
      selector: LABELS,
      ports: [{ port: 80, targetPort: 'http' }],
      ...spec,
    },
  });

export const ingress = (name = 'web', number = 80, spec: object = {}) =>
  object('networking.k8s.io/v1', 'Ingress', 'web', {
    spec: {
      ingressClassName: 'edge',
      defaultBackend: { service: { name, port: { number } } },
      ...spec,
    },
  });

export const claim = (storageClassName?: string) =>
  object('v1', 'PersistentVolumeClaim', 'data', {
    spec: {
      storageClassName,
      accessModes: ['ReadWriteOnce'],
      resources: { requests: { storage: '1Gi' } },
    },
  });

export const autoscaler = (name = 'web', metrics?: object[]) =>
  object('autoscaling/v2', 'HorizontalPodAutoscaler', 'web', {
    spec: {
      maxReplicas: 3,
      metrics,
      scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name },
    },
  });

export const networkPolicy = (name: string, rules?: object[]) =>
  object('networking.k8s.io/v1', 'NetworkPolicy', name, {
    spec: { podSelector: {}, policyTypes: ['Ingress'], ingress: rules },
  });

export const budget = (spec: object) =>
  object('policy/v1', 'PodDisruptionBudget', 'web', {
    spec: { selector: { matchLabels: LABELS }, ...spec },
  });

/** A container with a volume at /data, and the pod's part of that. */
export const withVolume = (
  source: object,
  script = SERVE,
): [object, object] => [
  run(script, { volumeMounts: [{ name: 'data', mountPath: '/data' }] }),
  { volumes: [{ name: 'data', ...source }] },
];

/** Runs `first` in its first run, and `later` in every other, whichever pod that is in. */
export const onceThen = (
  marker: string,
  first: string,
  later: string,
  volumes: object[] = [],
  mounts: object[] = [],
): [object, object] => [
  run(
    `if [ -e /marks/${marker} ]; then ${later}; else touch /marks/${marker}; ${first}; fi`,
    { volumeMounts: [{ name: 'marks', mountPath: '/marks' }, ...mounts] },
  ),
  {
    volumes: [
      {
        name: 'marks',
        hostPath: { path: '/var/lib/gallery', type: 'DirectoryOrCreate' },
      },
      ...volumes,
    ],
  },
];

/** No operator runs, so a custom resource is applied with the status that its operator would give it. */
export const condition = (
  type: string,
  status: string,
  reason: string,
  message = '',
) => ({
  type,
  status,
  reason,
  message,
  lastTransitionTime: '2026-01-01T00:00:00Z',
});

const definition = (group: string, kind: string, version = 'v1') =>
  object(
    'apiextensions.k8s.io/v1',
    'CustomResourceDefinition',
    `${kind.toLowerCase()}s.${group}`,
    {
      spec: {
        group,
        scope: 'Namespaced',
        names: { kind, plural: `${kind.toLowerCase()}s` },
        versions: [
          {
            name: version,
            served: true,
            storage: true,
            schema: {
              openAPIV3Schema: {
                type: 'object',
                'x-kubernetes-preserve-unknown-fields': true,
              },
            },
          },
        ],
      },
    },
    { annotations: { 'api-approved.kubernetes.io': 'unapproved, for a test' } },
  );

export const DEFINITIONS = [
  definition('argoproj.io', 'Rollout', 'v1alpha1'),
  definition('cert-manager.io', 'Certificate'),
  definition('external-secrets.io', 'ExternalSecret'),
  definition('gateway.networking.k8s.io', 'HTTPRoute'),
];

/** What the scenes share. */
export const CLUSTER_OBJECTS = [
  object('networking.k8s.io/v1', 'IngressClass', 'edge', {
    spec: { controller: 'example.com/edge' },
  }),
  object('storage.k8s.io/v1', 'StorageClass', 'on-demand', {
    provisioner: 'example.com/disks',
    volumeBindingMode: 'WaitForFirstConsumer',
  }),
  object('storage.k8s.io/v1', 'StorageClass', 'abandoned', {
    provisioner: 'example.com/gone',
  }),
  object('node.k8s.io/v1', 'RuntimeClass', 'sandboxed', { handler: 'absent' }),
  object(
    'v1',
    'Node',
    LOST_NODE,
    {
      spec: {
        taints: [{ key: 'dedicated', value: 'batch', effect: 'NoSchedule' }],
      },
    },
    { labels: { pool: 'batch' } },
  ),
];
