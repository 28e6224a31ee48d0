import { IMAGES } from '@periscope/sandbox';
import {
  claim,
  deployment,
  job,
  LABELS,
  LOST_NODE,
  object,
  pod,
  probe,
  REGISTRY,
  run,
  Scene,
  SERVE,
  server,
  service,
  withVolume,
} from './manifests';

/** The code of its first problem, what that problem's summary says, and its objects. */
export type BrokenScene = Scene & { code: string; says: RegExp };

export const broken = (
  code: string,
  says: RegExp,
  ...objects: object[]
): BrokenScene => ({ code, says, objects });

const image = (name: string, more: object = {}) => ({
  name: 'app',
  image: name,
  ...more,
});
const variable = (source: object) =>
  server({ env: [{ name: 'URL', valueFrom: source }] });
const sidecar = run('trap "exit 143" TERM; sleep inf & wait', {
  name: 'proxy',
  restartPolicy: 'Always',
});
const longLines =
  'for i in $(seq 19); do printf "%0900d\\n" $i; done; echo FATAL: no queue; exit 1';

export const BROKEN_PODS: Record<string, BrokenScene> = {
  crash: broken(
    'CrashLoop',
    /app keeps crashing, with exit code 1/,
    deployment(run(longLines), {}, { replicas: 2 }),
    service({ ports: [{ port: 80 }] }),
  ),
  'crash-not-found': broken(
    'CrashLoop',
    /exit code 127: a command was not found/,
    deployment(run('migrate --all')),
  ),
  'crash-segfault': broken(
    'CrashLoop',
    /exit code 139: a segmentation fault/,
    deployment(run('exit 139')),
  ),
  'exits-at-once': broken(
    'ContainerExits',
    /exits with code 0/,
    deployment(run('echo done')),
  ),
  'mistyped-command': broken(
    'StartError',
    /cannot start: exec: "serv": executable file not found/,
    deployment(run('', { command: ['serv'] })),
  ),
  'not-executable': broken(
    'StartError',
    /cannot start: .*permission denied/,
    deployment(run('', { command: ['/etc/passwd'] })),
  ),
  oom: broken(
    'OOMKilled',
    /more memory than its limit of 24Mi/,
    deployment(
      run('exec tail /dev/zero', { resources: { limits: { memory: '24Mi' } } }),
    ),
  ),
  'readiness-503': broken(
    'ReadinessProbeFailed',
    /readiness probe \(GET \/cgi-bin\/ready on port 8080\) answers 503/,
    deployment(
      run(
        `mkdir /tmp/cgi-bin; printf '#!/bin/sh\\necho "Status: 503 Busy"; echo\\n' >/tmp/cgi-bin/ready; chmod +x /tmp/cgi-bin/ready; ${SERVE}`,
        { readinessProbe: probe(8080, '/cgi-bin/ready') },
      ),
    ),
  ),
  'readiness-path': broken(
    'ReadinessProbeFailed',
    /answers 404/,
    deployment(server({ readinessProbe: probe('http', '/healthz') })),
    service(),
  ),
  'readiness-port': broken(
    'ReadinessProbeFailed',
    /does not declare port 9090, only 8080/,
    deployment(server({ readinessProbe: probe(9090) })),
  ),
  'readiness-command': broken(
    'ReadinessProbeFailed',
    /the command cat \/tmp\/ready\) fails/,
    deployment(
      server({
        readinessProbe: {
          exec: { command: ['cat', '/tmp/ready'] },
          timeoutSeconds: 9,
        },
      }),
    ),
  ),
  'liveness-port': broken(
    'LivenessProbeFailed',
    /liveness probe.*does not declare port 8081/,
    deployment(server({ livenessProbe: probe(8081) })),
  ),
  'liveness-graceful': broken(
    'LivenessProbeFailed',
    /liveness probe \(GET \/live on port 8080\) answers 404/,
    deployment(
      run('httpd -p 8080 -h /tmp; trap "exit 0" TERM; sleep inf & wait', {
        livenessProbe: probe(8080, '/live'),
      }),
    ),
  ),
  'startup-too-short': broken(
    'StartupProbeFailed',
    /startup probe.*finds nothing listening/,
    deployment(run(`sleep 300; ${SERVE}`, { startupProbe: probe(8080) })),
  ),
  'post-start-hook': broken(
    'PostStartHookFailed',
    /postStart hook fails/,
    deployment(
      server({ lifecycle: { postStart: { exec: { command: ['false'] } } } }),
    ),
  ),
  'init-crash': broken(
    'CrashLoop',
    /init container migrate keeps crashing, with exit code 2/,
    deployment(server(), {
      initContainers: [run('exit 2', { name: 'migrate' })],
    }),
  ),
  'init-waits': broken(
    'InitContainerWaiting',
    /init container wait has not finished/,
    deployment(server(), {
      initContainers: [run('echo waiting for db; sleep inf', { name: 'wait' })],
    }),
  ),
  'sidecar-crash': broken(
    'CrashLoop',
    /sidecar proxy keeps crashing/,
    deployment(server(), {
      initContainers: [
        run('sleep 2; exit 1', { name: 'proxy', restartPolicy: 'Always' }),
      ],
    }),
  ),
  'app-fails-beside-sidecar': broken(
    'ContainerFailed',
    /container app has failed, with exit code 3/,
    job(run('exit 3'), { initContainers: [sidecar] }),
  ),
  'runs-as-root': broken(
    'RunAsNonRoot',
    /would run as root/,
    deployment(server({ securityContext: { runAsNonRoot: true } })),
  ),

  'image-tag': broken(
    'ImageNotFound',
    /no such name or tag/,
    deployment(image(`${REGISTRY}/shop/web:v2`)),
  ),
  'image-private': broken(
    'ImagePullDenied',
    /credentials/,
    deployment(image(`${REGISTRY}/private/web:v1`)),
  ),
  'image-rate-limit': broken(
    'ImagePullRateLimited',
    /rate limit/,
    deployment(image(`${REGISTRY}/popular/web:v1`)),
  ),
  'image-registry-down': broken(
    'RegistryUnreachable',
    /cannot reach the registry/,
    deployment(image('127.0.0.1:1/not-found/web:v1')),
  ),
  'image-name': broken(
    'InvalidImageName',
    /not a valid image name/,
    deployment(image('shop/Web:${TAG}')),
  ),
  'image-never-pulled': broken(
    'ImageNeverPulled',
    /imagePullPolicy is Never/,
    deployment(image('127.0.0.1:1/web:v1', { imagePullPolicy: 'Never' })),
  ),
  'pull-secret': broken(
    'MissingSecret',
    /Secret registry does not exist.*to pull/,
    deployment(image(`${REGISTRY}/private/web:v1`), {
      imagePullSecrets: [{ name: 'registry' }],
    }),
  ),

  'env-config-map': broken(
    'MissingConfigMap',
    /ConfigMap settings does not exist/,
    deployment(
      server({ envFrom: [{ configMapRef: { name: 'settings' } }] }),
      {},
      { replicas: 2, progressDeadlineSeconds: 5 },
    ),
    service(),
  ),
  'env-secret': broken(
    'MissingSecret',
    /Secret db does not exist/,
    deployment(variable({ secretKeyRef: { name: 'db', key: 'url' } })),
  ),
  'env-key': broken(
    'MissingKey',
    /Secret db has no key url/,
    object('v1', 'Secret', 'db', { stringData: { uri: 'x' } }),
    deployment(variable({ secretKeyRef: { name: 'db', key: 'url' } })),
  ),
  'volume-config-map': broken(
    'MissingConfigMap',
    /settings does not exist.*volume data/,
    deployment(...withVolume({ configMap: { name: 'settings' } })),
  ),
  'volume-secret': broken(
    'MissingSecret',
    /Secret tls does not exist.*volume data/,
    deployment(...withVolume({ secret: { secretName: 'tls' } })),
  ),
  'volume-key': broken(
    'MissingKey',
    /ConfigMap settings has no key app.yaml/,
    object('v1', 'ConfigMap', 'settings'),
    deployment(
      ...withVolume({
        configMap: {
          name: 'settings',
          items: [{ key: 'app.yaml', path: 'app.yaml' }],
        },
      }),
    ),
  ),
  'volume-host-path': broken(
    'VolumeMountFailed',
    /volume data cannot be mounted: hostPath type check failed/,
    deployment(
      ...withVolume({
        hostPath: { path: '/var/lib/absent', type: 'Directory' },
      }),
    ),
  ),
  sandbox: broken(
    'SandboxFailed',
    /no runtime for "absent"/,
    deployment(server(), { runtimeClassName: 'sandboxed' }),
  ),
  'claim-missing': broken(
    'MissingPersistentVolumeClaim',
    /data does not exist/,
    deployment(...withVolume({ persistentVolumeClaim: { claimName: 'data' } })),
  ),
  'claim-class': broken(
    'MissingStorageClass',
    /StorageClass fast does not exist/,
    claim('fast'),
    deployment(...withVolume({ persistentVolumeClaim: { claimName: 'data' } })),
  ),
  'claim-no-volume': broken(
    'NoVolumeForClaim',
    /no storage class, and no existing volume/,
    claim(),
    deployment(...withVolume({ persistentVolumeClaim: { claimName: 'data' } })),
  ),
  'claim-provisioner': broken(
    'ProvisioningFailed',
    /provisioner example.com\/gone has not made a volume/,
    claim('abandoned'),
  ),

  'too-much-cpu': broken(
    'Unschedulable',
    /enough free cpu for its request of 64/,
    deployment(server({ resources: { requests: { cpu: '64' } } })),
  ),
  'too-much-memory': broken(
    'Unschedulable',
    /enough free memory for its request of 2Ti/,
    deployment(server(), { resources: { requests: { memory: '2Ti' } } }),
  ),
  'node-selector': broken(
    'Unschedulable',
    /labels of its nodeSelector, disk=ssd/,
    deployment(server(), { nodeSelector: { disk: 'ssd' } }),
  ),
  taint: broken(
    'Unschedulable',
    /a taint that it does not tolerate/,
    deployment(server(), { nodeSelector: { pool: 'batch' } }),
  ),
  'anti-affinity': broken(
    'Unschedulable',
    /pod anti-affinity/,
    deployment(
      server(),
      {
        affinity: {
          podAntiAffinity: {
            requiredDuringSchedulingIgnoredDuringExecution: [
              {
                topologyKey: 'kubernetes.io/hostname',
                labelSelector: { matchLabels: LABELS },
              },
            ],
          },
        },
      },
      { replicas: 2 },
    ),
  ),
  'scheduler-name': broken(
    'SchedulerMissing',
    /scheduler batch has not looked/,
    deployment(server(), { schedulerName: 'batch' }),
  ),
  'scheduling-gate': broken(
    'SchedulingGated',
    /example.com\/quota/,
    pod(server(), { schedulingGates: [{ name: 'example.com/quota' }] }),
  ),
  'readiness-gate': broken(
    'ReadinessGate',
    /readiness gate example.com\/registered/,
    deployment(server(), {
      readinessGates: [{ conditionType: 'example.com/registered' }],
    }),
  ),
  evicted: broken(
    'Evicted',
    /evicted.*EmptyDir volume "data" exceeds the limit/,
    pod(
      ...withVolume(
        { emptyDir: { sizeLimit: '1Mi' } },
        'head -c 3000000 /dev/zero >/data/big; sleep inf',
      ),
    ),
  ),
  finalizer: {
    ...broken(
      'StuckTerminating',
      /finalizer example.com\/backup/,
      pod(server(), {}, { finalizers: ['example.com/backup'] }),
    ),
    afterwards: kubectl => kubectl('delete pod/web --wait=false'),
  },
  // No kubelet serves that node, so its last reports are written here. The node controller then does the rest.
  'lost-node': {
    ...broken(
      'NodeNotReady',
      /node lost-1 is not ready/,
      pod(server(), {
        nodeName: LOST_NODE,
        tolerations: [{ operator: 'Exists' }],
      }),
    ),
    async afterwards(kubectl) {
      const now = new Date().toISOString().replace(/\.\d+/, '');
      const met = (...types: string[]) =>
        types.map(type => ({ type, status: 'True', lastTransitionTime: now }));
      const container = {
        name: 'app',
        image: IMAGES.busybox,
        imageID: '',
        ready: true,
        started: true,
        restartCount: 0,
        state: { running: { startedAt: now } },
      };
      const report = (target: string, status: object) =>
        kubectl(
          `patch ${target} --subresource=status --patch=${JSON.stringify({ status })}`,
        );
      await report(`node/${LOST_NODE}`, {
        conditions: [{ ...met('Ready')[0], lastHeartbeatTime: now }],
      });
      await report('pod/web', {
        phase: 'Running',
        conditions: met(
          'PodScheduled',
          'Initialized',
          'ContainersReady',
          'Ready',
        ),
        containerStatuses: [container],
      });
    },
  },
};
