import { randomUUID } from 'node:crypto';
import { configMap, workload } from './manifests';
import { CallOptions, TestPortal } from './TestPortal';

const CORE = '/api/v1/namespaces/shop';
export const APPS = '/apis/apps/v1/namespaces/shop';
const RBAC = '/apis/rbac.authorization.k8s.io/v1';
const DRY = '?dryRun=All';

export function patch(body: object): CallOptions {
  return {
    method: 'PATCH',
    body,
    headers: { 'content-type': 'application/strategic-merge-patch+json' },
  };
}

export const RESTART = (): CallOptions =>
  patch({
    spec: {
      template: {
        metadata: {
          annotations: { 'kubectl.kubernetes.io/restartedAt': randomUUID() },
        },
      },
    },
  });

export const SET_IMAGE = patch({
  spec: {
    template: { spec: { containers: [{ name: 'idle', image: 'other' }] } },
  },
});

const binding = (role: string): CallOptions => ({
  body: {
    metadata: { name: 'tried' },
    roleRef: {
      apiGroup: 'rbac.authorization.k8s.io',
      kind: 'ClusterRole',
      name: role,
    },
  },
});
const role = (verb: string): CallOptions => ({
  body: {
    metadata: { name: 'tried' },
    rules: [{ apiGroups: ['*'], resources: ['*'], verbs: [verb] }],
  },
});
const WORKLOADS = ['deployments', 'statefulsets', 'daemonsets'];

/** The real calls behind each row of the table in docs/operating/security.md. Dry runs go through RBAC and admission too. */
export const TIER_ACTIONS: Record<string, Array<[string, CallOptions?]>> = {
  'List workloads and pods': [[`${CORE}/pods`], [`${APPS}/deployments`]],
  'Read logs': [[`${CORE}/pods/web/log`]],
  'Restart a workload': WORKLOADS.map(kind => [
    `${APPS}/${kind}/web${DRY}`,
    RESTART(),
  ]),
  'Scale a workload': [
    [`${APPS}/deployments/web/scale${DRY}`, patch({ spec: { replicas: 2 } })],
    [`${APPS}/statefulsets/web${DRY}`, patch({ spec: { replicas: 2 } })],
  ],
  'Delete a pod': [[`${CORE}/pods/web${DRY}`, { method: 'DELETE' }]],
  'Evict a pod': [
    [
      `${CORE}/pods/web/eviction${DRY}`,
      {
        body: {
          apiVersion: 'policy/v1',
          kind: 'Eviction',
          metadata: { name: 'web' },
        },
      },
    ],
  ],
  // Without an upgrade, an allowed one ends in 400.
  'Exec in a container': ['GET', 'POST'].map(method => [
    `${CORE}/pods/web/exec?command=true&stdout=true`,
    { method },
  ]),
  'Port-forward': ['GET', 'POST'].map(method => [
    `${CORE}/pods/web/portforward`,
    { method },
  ]),
  'Change an image': WORKLOADS.map(kind => [
    `${APPS}/${kind}/web${DRY}`,
    SET_IMAGE,
  ]),
  'Create a workload': [
    [`${APPS}/deployments${DRY}`, { body: workload('Deployment', 'new') }],
  ],
  'Delete a workload': [
    [`${APPS}/deployments/web${DRY}`, { method: 'DELETE' }],
  ],
  'Edit a ConfigMap': [
    [`${CORE}/configmaps${DRY}`, { body: configMap('new') }],
  ],
  'Read Secrets and Helm releases': [[`${CORE}/secrets`]],
  'Mint a ServiceAccount token': [
    [`${CORE}/serviceaccounts/default/token`, { body: {} }],
  ],
  'Create a RoleBinding': ['edit', 'periscope-triage'].map(name => [
    `${RBAC}/namespaces/shop/rolebindings${DRY}`,
    binding(name),
  ]),
  'Read nodes, volumes and CRDs': [
    ['/api/v1/nodes'],
    ['/api/v1/persistentvolumes'],
    ['/apis/apiextensions.k8s.io/v1/customresourcedefinitions'],
  ],
  'Read storage and priority classes': [
    ['/apis/storage.k8s.io/v1/storageclasses'],
    ['/apis/scheduling.k8s.io/v1/priorityclasses'],
  ],
  'Read cluster RBAC': [
    [`${RBAC}/clusterroles/view`],
    [`${RBAC}/clusterrolebindings`],
  ],
  'Create a namespace': [
    [`/api/v1/namespaces${DRY}`, { body: { metadata: { name: 'new' } } }],
  ],
  'Write cluster RBAC': [
    [`${RBAC}/clusterrolebindings${DRY}`, binding('view')],
  ],
  "Bind a role beyond one's own": [
    [`${RBAC}/namespaces/shop/rolebindings${DRY}`, binding('cluster-admin')],
  ],
  "Create a role beyond one's own": [
    [`${RBAC}/namespaces/shop/roles${DRY}`, role('escalate')],
  ],
  "Reach a node's kubelet": [['/api/v1/nodes/test-node-1/proxy/healthz']],
};

/** "yes" or "no"; or the statuses, if the calls disagree or fail for another reason. */
export async function tryAction(
  portal: TestPortal,
  as: string,
  action: string,
): Promise<string> {
  const replies = await Promise.all(
    TIER_ACTIONS[action].map(([path, options]) =>
      portal.proxy(as, path, options),
    ),
  );
  if (replies.every(({ status }) => status === 403)) {
    return 'no';
  }
  const passed = replies.every(
    ({ status, text }) =>
      status < 300 ||
      /Upgrade request required/.test(text) ||
      (action.includes('kubelet') && status !== 403),
  );
  return passed
    ? 'yes'
    : replies
        .map(({ status, text }) => `${status} ${text.slice(0, 200)}`)
        .join();
}
