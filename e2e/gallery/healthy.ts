import { helmRecord, rollOut, rollout, route } from './brokenWorkloads';
import {
  autoscaler,
  budget,
  claim,
  condition,
  cronJob,
  deployment,
  ingress,
  job,
  networkPolicy,
  object,
  onceThen,
  probe,
  run,
  Scene,
  SERVE,
  server,
  service,
  withVolume,
  workload,
} from './manifests';

const healthy = (...objects: object[]): Scene => ({ objects });
const none = deployment(server(), {}, { replicas: 0 });

export const HEALTHY: Record<string, Scene> = {
  'web-service': healthy(
    deployment(
      server({
        readinessProbe: probe('http'),
        livenessProbe: { ...probe(8080), failureThreshold: 20 },
      }),
      {},
      { replicas: 2 },
    ),
    service(),
    ingress('web', 80, { tls: [{ secretName: 'tls' }] }),
    object('v1', 'Secret', 'tls'),
    budget({ maxUnavailable: 1 }),
  ),
  'undeclared-ports': healthy(
    deployment(run(SERVE, { readinessProbe: probe(8080) })),
    service({ ports: [{ port: 80, targetPort: 8080 }] }),
  ),
  'only-metrics-declared': healthy(
    deployment(run(SERVE, { ports: [{ containerPort: 9090 }] })),
    service({ ports: [{ port: 80, targetPort: 8080 }] }),
  ),
  'slow-start': healthy(
    deployment(
      run(`sleep 40; ${SERVE}`, {
        startupProbe: { ...probe(8080), failureThreshold: 60 },
        readinessProbe: probe(8080),
      }),
    ),
  ),
  'crashed-once': healthy(deployment(...onceThen('crashed', 'exit 1', SERVE))),
  'evicted-and-replaced': healthy(
    deployment(
      ...onceThen(
        'evicted',
        'head -c 3000000 /dev/zero >/data/big; sleep inf',
        SERVE,
        [{ name: 'data', emptyDir: { sizeLimit: '1Mi' } }],
        [{ name: 'data', mountPath: '/data' }],
      ),
    ),
  ),
  'config-map-created-later': {
    objects: [deployment(...withVolume({ configMap: { name: 'settings' } }))],
    async afterwards(kubectl) {
      await kubectl(
        'wait pods --all --for=condition=PodReadyToStartContainers=false --timeout=170s',
      );
      await kubectl('create configmap settings');
    },
  },
  'optional-sources': healthy(
    deployment(
      ...withVolume({ secret: { secretName: 'extra', optional: true } }),
    ),
  ),
  'unused-pull-secret': healthy(
    deployment(server(), { imagePullSecrets: [{ name: 'registry' }] }),
  ),
  'init-and-sidecar': healthy(
    deployment(server(), {
      initContainers: [
        run('true', { name: 'migrate' }),
        run('sleep inf', { name: 'proxy', restartPolicy: 'Always' }),
      ],
    }),
  ),
  'scaled-to-zero': healthy(
    none,
    service(),
    ingress(),
    autoscaler(),
    budget({ minAvailable: 1 }),
  ),
  'stateful-set': healthy(
    workload('StatefulSet', server(), {}, { serviceName: 'web' }),
    service({ clusterIP: 'None' }),
  ),
  'single-pod-set': healthy(
    workload('StatefulSet', server(), {}, { serviceName: 'unused' }),
  ),
  'daemon-set': healthy(workload('DaemonSet')),
  'daemon-set-for-windows': healthy(
    workload('DaemonSet', server(), {
      nodeSelector: { 'kubernetes.io/os': 'windows' },
    }),
  ),
  'job-complete': healthy(job(run('true'))),
  'job-with-sidecar': healthy(
    job(run('true'), {
      initContainers: [
        run('trap "exit 143" TERM; sleep inf & wait', {
          name: 'proxy',
          restartPolicy: 'Always',
        }),
      ],
    }),
  ),
  'job-second-try': healthy(
    job(...onceThen('job', 'exit 1', 'true'), { backoffLimit: 2 }),
  ),
  'job-suspended': healthy(job(run('exit 1'), {}, { suspend: true })),
  'cron-job-recovered': (([container, spec]) =>
    healthy(cronJob(container, {}, spec)))(onceThen('cron', 'exit 1', 'true')),
  'cron-job-suspended': healthy(cronJob(run('exit 1'), { suspend: true })),
  'cron-job-yearly': healthy(cronJob(run('true'), { schedule: '@yearly' })),
  'claim-waits-for-consumer': healthy(claim('on-demand')),
  'external-name': healthy(
    service({
      type: 'ExternalName',
      externalName: 'db.example.com',
      selector: undefined,
    }),
  ),
  'service-without-selector': healthy(service({ selector: undefined })),
  'policy-with-exception': healthy(
    deployment(),
    service(),
    networkPolicy('deny-all'),
    networkPolicy('same-namespace', [
      { from: [{ podSelector: {} }], ports: [{ port: 'http' }] },
    ]),
  ),
  'policy-for-ingress': healthy(
    deployment(),
    service(),
    ingress(),
    networkPolicy('edge', [
      { from: [{ namespaceSelector: { matchLabels: { team: 'edge' } } }] },
    ]),
  ),
  'route-accepted': healthy(none, service(), route('True', 'Accepted')),
  'helm-recovered': healthy(
    ...['superseded', 'failed', 'deployed'].map((status, i) =>
      helmRecord(i + 1, status),
    ),
  ),
  'certificate-ready': healthy(
    object('cert-manager.io/v1', 'Certificate', 'web', {
      status: { conditions: [condition('Ready', 'True', 'Ready')] },
    }),
  ),
  'rollout-healthy': {
    objects: [rollout({ phase: 'Healthy' })],
    afterwards: kubectl => rollOut(kubectl, server()),
  },
};
