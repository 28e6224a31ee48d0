import { broken, BrokenScene } from './brokenPods';
import {
  autoscaler,
  budget,
  condition,
  cronJob,
  deployment,
  ingress,
  job,
  Kubectl,
  networkPolicy,
  object,
  REGISTRY,
  run,
  server,
  service,
  workload,
} from './manifests';

const quota = (hard: object) =>
  object('v1', 'ResourceQuota', 'team', { spec: { hard } });
const changeTemplate = (kubectl: Kubectl, kind: string) =>
  kubectl(`set env ${kind}/web RELEASE=2`);
const whenReady = (kubectl: Kubectl, kind: string, replicas = 1) =>
  kubectl(
    `wait ${kind}/web --for=jsonpath={.status.readyReplicas}=${replicas} --timeout=170s`,
  );
const headless = service({ clusterIP: 'None' });
const statefulSet = (spec: object = {}) =>
  workload('StatefulSet', server(), {}, { serviceName: 'web', ...spec });

/** The second objects are applied once the first are in force. */
const inOrder = (
  scene: BrokenScene,
  later: object,
  ready?: string,
): BrokenScene => ({
  ...scene,
  async afterwards(kubectl) {
    await (ready && kubectl(ready));
    await kubectl('apply -f -', later);
  },
});
const QUOTA_COUNTED =
  'wait quota/team --for=jsonpath={.status.used} --timeout=170s';
const denyPods = (name: string) => ({
  matchConstraints: {
    namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': name } },
    resourceRules: [
      {
        apiGroups: [''],
        apiVersions: ['v1'],
        operations: ['CREATE'],
        resources: ['pods'],
      },
    ],
  },
});

/** A ReplicaSet that an Argo Rollout controls. */
export async function rollOut(kubectl: Kubectl, container: object) {
  const uid = await kubectl(
    'get rollout/web --output=jsonpath={.metadata.uid}',
  );
  const owner = {
    apiVersion: 'argoproj.io/v1alpha1',
    kind: 'Rollout',
    name: 'web',
    uid,
    controller: true,
  };
  await kubectl(
    'apply -f -',
    workload(
      'ReplicaSet',
      container,
      {},
      {},
      { name: 'web-6b7f9', ownerReferences: [owner] },
    ),
  );
}

export const rollout = (status: object) =>
  object('argoproj.io/v1alpha1', 'Rollout', 'web', {
    spec: { replicas: 1 },
    status: { observedGeneration: '1', ...status },
  });

export const route = (status: string, reason: string, message?: string) =>
  object('gateway.networking.k8s.io/v1', 'HTTPRoute', 'web', {
    spec: {
      parentRefs: [{ name: 'edge' }],
      rules: [{ backendRefs: [{ name: 'web', port: 80 }] }],
    },
    status: {
      parents: [
        {
          parentRef: { name: 'edge' },
          conditions: [
            condition('Accepted', status, reason, message),
            condition('ResolvedRefs', 'True', 'ResolvedRefs'),
          ],
        },
      ],
    },
  });

export const BROKEN_WORKLOADS: Record<string, BrokenScene> = {
  'quota-deployment': inOrder(
    broken(
      'QuotaExceeded',
      /exceed the ResourceQuota team \(requested: pods=1/,
      quota({ pods: '0' }),
    ),
    deployment(),
    QUOTA_COUNTED,
  ),
  'quota-stateful-set': inOrder(
    broken(
      'QuotaNeedsResources',
      /must specify requests.cpu/,
      quota({ 'requests.cpu': '1' }),
      headless,
    ),
    statefulSet(),
    QUOTA_COUNTED,
  ),
  'quota-job': inOrder(
    broken('QuotaExceeded', /ResourceQuota team/, quota({ pods: '0' })),
    job(run('true')),
    QUOTA_COUNTED,
  ),
  'limit-range': inOrder(
    broken(
      'LimitRangeViolated',
      /maximum memory usage per Container is 64Mi/,
      object('v1', 'LimitRange', 'small', {
        spec: { limits: [{ type: 'Container', max: { memory: '64Mi' } }] },
      }),
    ),
    deployment(server({ resources: { limits: { memory: '1Gi' } } })),
  ),
  'pod-security': inOrder(
    broken(
      'PodSecurityViolated',
      /Pod Security level baseline:latest: privileged/,
    ),
    workload('DaemonSet', server({ securityContext: { privileged: true } })),
    'label namespace/pod-security pod-security.kubernetes.io/enforce=baseline',
  ),
  'webhook-down': inOrder(
    broken(
      'WebhookUnavailable',
      /webhook policy.example.com does not answer/,
      object(
        'admissionregistration.k8s.io/v1',
        'ValidatingWebhookConfiguration',
        'gallery',
        {
          webhooks: [
            {
              name: 'policy.example.com',
              clientConfig: { url: 'https://127.0.0.1:1/' },
              namespaceSelector:
                denyPods('webhook-down').matchConstraints.namespaceSelector,
              rules: denyPods('webhook-down').matchConstraints.resourceRules,
              sideEffects: 'None',
              admissionReviewVersions: ['v1'],
            },
          ],
        },
      ),
    ),
    deployment(),
  ),
  'admission-policy': inOrder(
    broken(
      'AdmissionDenied',
      /admission policy owners denies them: pods need an owner label/,
      object(
        'admissionregistration.k8s.io/v1',
        'ValidatingAdmissionPolicy',
        'owners',
        {
          spec: {
            ...denyPods('admission-policy'),
            validations: [
              { expression: 'false', message: 'pods need an owner label' },
            ],
          },
        },
      ),
      object(
        'admissionregistration.k8s.io/v1',
        'ValidatingAdmissionPolicyBinding',
        'owners',
        { spec: { policyName: 'owners', validationActions: ['Deny'] } },
      ),
    ),
    deployment(),
  ),
  'service-account': broken(
    'MissingServiceAccount',
    /ServiceAccount deployer does not exist/,
    deployment(server(), { serviceAccountName: 'deployer' }),
  ),
  'priority-class': broken(
    'MissingPriorityClass',
    /PriorityClass urgent does not exist/,
    deployment(server(), { priorityClassName: 'urgent' }),
  ),
  'bad-release': {
    ...broken(
      'ImageNotFound',
      /web:v2/,
      deployment(server(), {}, { progressDeadlineSeconds: 5 }),
      service(),
    ),
    afterwards: kubectl =>
      whenReady(kubectl, 'deployment').then(() =>
        kubectl(`set image deployment/web app=${REGISTRY}/shop/web:v2`),
      ),
  },
  paused: {
    ...broken('RolloutPaused', /rollout is paused/, deployment()),
    async afterwards(kubectl) {
      await whenReady(kubectl, 'deployment');
      await kubectl('rollout pause deployment/web');
      await changeTemplate(kubectl, 'deployment');
    },
  },
  'on-delete': {
    ...broken(
      'RolloutOnDelete',
      /One pod still runs an old template/,
      headless,
      statefulSet({ updateStrategy: { type: 'OnDelete' } }),
    ),
    afterwards: kubectl =>
      whenReady(kubectl, 'statefulset').then(() =>
        kubectl('rollout restart statefulset/web'),
      ),
  },
  partition: {
    ...broken(
      'RolloutPartial',
      /partition of 1/,
      headless,
      statefulSet({ updateStrategy: { rollingUpdate: { partition: 1 } } }),
    ),
    afterwards: kubectl =>
      whenReady(kubectl, 'statefulset').then(() =>
        changeTemplate(kubectl, 'statefulset'),
      ),
  },
  'governing-service': broken(
    'MissingService',
    /Service web does not exist.*DNS names/,
    statefulSet({ replicas: 2 }),
  ),
  'job-deadline': broken(
    'JobDeadlineExceeded',
    /deadline of 5 seconds/,
    job(run('sleep inf'), {}, { activeDeadlineSeconds: 5 }),
  ),
  'job-retries': broken(
    'JobFailed',
    /reached the specified backoff limit/,
    job(run('exit 1'), { restartPolicy: 'OnFailure' }, { backoffLimit: 1 }),
  ),
  'cron-job-fails': broken(
    'ContainerFailed',
    /has failed, with exit code 4/,
    cronJob(run('exit 4')),
  ),
  'cron-job-blocked': broken(
    'CronJobBlocked',
    /still running and its concurrencyPolicy is Forbid/,
    cronJob(run('sleep inf'), { concurrencyPolicy: 'Forbid' }),
  ),
  'cron-job-quota': inOrder(
    broken(
      'CronJobMissedSchedule',
      /Jobs cannot be created: exceeded quota/,
      quota({ 'count/jobs.batch': '0' }),
    ),
    cronJob(run('true')),
    QUOTA_COUNTED,
  ),
  budget: broken(
    'BudgetBlocksEviction',
    /blocks node drains/,
    deployment(),
    budget({ minAvailable: 1 }),
  ),

  'service-selector': broken(
    'ServiceSelectsNothing',
    /have app=web instead of app=webb/,
    deployment(),
    service({ selector: { app: 'webb' } }),
    ingress(),
  ),
  'service-port-name': broken(
    'ServicePortMismatch',
    /targetPort web.*8080 \(http\)/,
    deployment(),
    service({ ports: [{ port: 80, targetPort: 'web' }] }),
  ),
  'service-port-number': broken(
    'ServicePortMismatch',
    /targetPort 80, which its pods do not declare/,
    deployment(),
    service({ ports: [{ port: 80 }] }),
  ),
  'ingress-class': broken(
    'MissingIngressClass',
    /IngressClass nginx does not exist/,
    deployment(server(), {}, { replicas: 0 }),
    service(),
    ingress('web', 80, { ingressClassName: 'nginx' }),
  ),
  'ingress-backend': broken(
    'MissingService',
    /Service api does not exist.*backend/,
    ingress('api'),
  ),
  'ingress-port': broken(
    'IngressPortMismatch',
    /port 8080 of the Service web/,
    deployment(server(), {}, { replicas: 0 }),
    service(),
    ingress('web', 8080),
  ),
  'ingress-certificate': broken(
    'MissingSecret',
    /Secret web-tls does not exist.*TLS certificate/,
    deployment(server(), {}, { replicas: 0 }),
    service(),
    ingress('web', 80, { tls: [{ secretName: 'web-tls' }] }),
  ),
  route: broken(
    'ResourceFailing',
    /HTTPRoute web.*No listener allows this namespace/,
    deployment(server(), {}, { replicas: 0 }),
    service(),
    route(
      'False',
      'NotAllowedByListeners',
      'No listener allows this namespace',
    ),
  ),
  'deny-all': broken(
    'NetworkPolicyBlocks',
    /deny-all lets nothing/,
    deployment(),
    service(),
    networkPolicy('deny-all'),
  ),
  'policy-port': broken(
    'NetworkPolicyBlocks',
    /reach the Service web/,
    deployment(),
    service(),
    networkPolicy('allow-http', [{ ports: [{ port: 80 }] }]),
  ),

  'autoscaler-target': broken(
    'AutoscalerTargetMissing',
    /Deployment api does not exist/,
    autoscaler('api'),
  ),
  'autoscaler-requests': broken(
    'AutoscalerNeedsRequests',
    /container app has no cpu request/,
    deployment(),
    autoscaler(),
  ),
  'autoscaler-metric': broken(
    'AutoscalerInactive',
    /cannot scale web: .*queue_length/,
    deployment(),
    autoscaler('web', [
      {
        type: 'Pods',
        pods: {
          metric: { name: 'queue_length' },
          target: { type: 'AverageValue', averageValue: '10' },
        },
      },
    ]),
  ),
  'helm-failed': broken(
    'HelmReleaseFailed',
    /Revision 2 of the Helm release web has failed/,
    ...['deployed', 'failed'].map((status, i) => helmRecord(i + 1, status)),
  ),

  certificate: broken(
    'ResourceFailing',
    /Certificate web.*rateLimited/,
    object('cert-manager.io/v1', 'Certificate', 'web', {
      spec: { secretName: 'web-tls' },
      status: {
        conditions: [
          condition(
            'Ready',
            'False',
            'DoesNotExist',
            'Issuing certificate as Secret does not exist',
          ),
          condition(
            'Issuing',
            'False',
            'Failed',
            'The order has failed: 429 rateLimited',
          ),
        ],
      },
    }),
  ),
  'external-secret': broken(
    'ResourceFailing',
    /ExternalSecret db.*could not get secret data/,
    object('external-secrets.io/v1', 'ExternalSecret', 'db', {
      status: {
        conditions: [
          condition(
            'Ready',
            'False',
            'SecretSyncedError',
            'could not get secret data from provider',
          ),
        ],
      },
    }),
    deployment(server({ envFrom: [{ secretRef: { name: 'db' } }] })),
  ),
  'rollout-crash': {
    ...broken(
      'CrashLoop',
      /exit code 1/,
      rollout({
        phase: 'Degraded',
        message:
          'ProgressDeadlineExceeded: ReplicaSet "web-6b7f9" has timed out progressing.',
      }),
    ),
    afterwards: kubectl => rollOut(kubectl, run('exit 1')),
  },
};

export function helmRecord(version: number, status: string) {
  return object(
    'v1',
    'Secret',
    `sh.helm.release.v1.web.v${version}`,
    { type: 'helm.sh/release.v1', stringData: { release: '-' } },
    {
      labels: { owner: 'helm', name: 'web', version: String(version), status },
    },
  );
}
