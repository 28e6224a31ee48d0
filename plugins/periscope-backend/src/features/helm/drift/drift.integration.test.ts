import { describeWith, repoPath, waitFor } from '@periscope/sandbox';
import { join } from 'node:path';
import {
  create,
  encodeRelease,
  helmOn,
  recordSecret,
  releaseJson,
  writeChart,
} from '../../../__testUtils__/helm';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

/** Full of what the server rewrites, fills in or drops. */
const TEMPLATE = `
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, creationTimestamp: null, annotations: {}, labels: { app.kubernetes.io/managed-by: helm } }
spec:
  replicas: 1
  paused: false
  minReadySeconds: 0
  selector: { matchLabels: { app: web } }
  template:
    metadata: { labels: { app: web } }
    spec:
      nodeSelector: {}
      automountServiceAccountToken: false
      tolerations: []
      activeDeadlineSeconds: null
      securityContext: { runAsUser: 1000 }
      volumes:
        - { name: scratch, emptyDir: { sizeLimit: 1024Mi } }
        - { name: secret, secret: { secretName: web, defaultMode: 0400 } }
      containers:
        - name: web
          image: shop/idle:1
          imagePullPolicy: ''
          args: [serve, --fast]
          ports: [{ containerPort: 53, protocol: TCP }, { containerPort: 53, protocol: UDP }]
          env:
            - { name: EMPTY, value: '' }
            - { name: MODE, value: fast }
            - { name: API_TOKEN, value: token-marker }
          volumeMounts: [{ name: scratch, mountPath: /a, readOnly: false }, { name: scratch, mountPath: /b }]
          resources:
            requests: { cpu: 0.1, memory: 0.5Gi }
            limits: { cpu: 1000m, memory: 1e9 }
status: { replicas: 7 }
---
apiVersion: v1
kind: List
items:
  - { apiVersion: v1, kind: Service, metadata: { name: web }, spec: { type: NodePort, clusterIP: '', ports: [{ port: 80, nodePort: 0 }] } }
  - { apiVersion: v1, kind: ConfigMap, metadata: { name: web }, data: { blank: '', size: '1000' } }
  - { apiVersion: v1, kind: Secret, metadata: { name: web }, stringData: { pin: '12' }, data: { wrapped: "YWJj\\nZGVm" } }
  - { apiVersion: v1, kind: ResourceQuota, metadata: { name: web }, spec: { hard: { pods: 1000, requests.storage: 2048Gi } } }
  - { apiVersion: rbac.authorization.k8s.io/v1, kind: RoleBinding, metadata: { name: web }, roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: view }, subjects: [{ kind: User, name: a }] }
  - { apiVersion: v1, kind: Pod, metadata: { name: lone }, spec: { terminationGracePeriodSeconds: 0, tolerations: [{ operator: Exists, key: a }], containers: [{ name: c, image: idle }] } }
  - { apiVersion: v1, kind: PersistentVolumeClaim, metadata: { name: web }, spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 1.5Gi } } } }
  - { apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, metadata: { name: 'web:reader', namespace: shop }, rules: [{ apiGroups: [''], resources: [pods], verbs: [get] }] }
`;

describeWith(['cluster'], "A release's live objects", () => {
  const sandbox = useSandboxPortal();
  const kubectl = (line: string, ...more: string[]) =>
    sandbox.cluster.admin.kubectl([
      ...line.split(' '),
      ...more,
      '--namespace=shop',
    ]);
  const objects = async (release = 'shop/web', as = 'admin') =>
    (
      await sandbox.portal.call(
        as,
        `clusters/test/helm/releases/${release}/objects`,
      )
    ).json.items;
  const notInSync = async (release?: string) =>
    (await objects(release)).filter(({ state }) => state !== 'in-sync');
  const driftOf = async (kind: string) =>
    (await objects())
      .find(o => o.kind === kind)
      .drift.map(d => [d.path, d.expected, d.live]);

  it.each(['true', 'false'])(
    'finds no drift in a fresh install with --server-side=%s',
    async serverSide => {
      const helm = helmOn(sandbox.cluster);
      const chart = await writeChart(sandbox.cluster, 'tricky', {
        'templates/all.yaml': TEMPLATE,
      });
      await helm('uninstall web --namespace=shop --ignore-not-found --wait');
      await helm(
        `install web ${chart} --namespace=shop --server-side=${serverSide}`,
      );
      expect(await objects()).toHaveLength(9);
      expect(await notInSync()).toEqual([]);
    },
  );

  it("finds none in Helm's own sample chart, the demo's, or Periscope's", async () => {
    const helm = helmOn(sandbox.cluster);
    const sample = join(sandbox.cluster.dir, 'sample');
    await helm(`create ${sample}`);
    await helm(
      `install sample ${sample} --namespace=default --set=ingress.enabled=true,autoscaling.enabled=true`,
    );
    await helm(
      `install demo ${repoPath('packages/sandbox/demo/checkout')} --namespace=default`,
    );
    for (const release of [
      'default/sample',
      'default/demo',
      'periscope/periscope-rbac',
    ]) {
      expect((await objects(release)).length).toBeGreaterThan(4);
      expect(await notInSync(release)).toEqual([]);
    }
  });

  it('gives live status as Workloads does', async () => {
    const byKind = await waitFor('the pods', async () => {
      const now = Object.fromEntries((await objects()).map(o => [o.kind, o]));
      return now.Deployment.health === 'healthy' && now;
    });
    expect(byKind).toMatchObject({
      Deployment: { status: '1/1', namespace: 'shop' },
      PersistentVolumeClaim: { status: 'Pending', health: 'progressing' },
      ClusterRole: { namespace: null, name: 'web:reader' },
    });
  });

  it('takes nothing that was only added for drift', async () => {
    const spec = {
      containers: [
        { name: 'mesh', image: 'idle' },
        { name: 'web', env: [{ name: 'ADDED', value: '1' }] },
      ],
    };
    await kubectl(
      'patch deployment/web --patch',
      JSON.stringify({ spec: { template: { spec } } }),
    );
    await kubectl('rollout restart deployment/web');
    await kubectl('label configmap/web extra=1');
    expect(await notInSync()).toEqual([]);
  });

  it('names each field that differs, with both values and who set it', async () => {
    await kubectl('scale deployment/web --replicas=2');
    await kubectl(
      'set env deployment/web --containers=web EMPTY=set MODE- API_TOKEN=other-marker',
    );
    await kubectl(
      'set resources deployment/web --containers=web --requests=cpu=101m',
    );
    const containers = [{ name: 'web', args: ['serve'] }];
    await kubectl(
      'patch deployment/web --patch',
      JSON.stringify({
        spec: { paused: true, template: { spec: { containers } } },
      }),
    );

    const web = 'spec.template.spec.containers[name=web]';
    expect(await driftOf('Deployment')).toEqual([
      ['spec.replicas', '1', '2'],
      ['spec.paused', 'false', 'true'],
      [`${web}.args`, '- serve\n- --fast', '- serve'],
      [`${web}.env[name=EMPTY].value`, '""', 'set'],
      [`${web}.env[name=MODE]`, 'name: MODE\nvalue: fast', null],
      [`${web}.env[name=API_TOKEN].value`, '<hidden>', '<hidden, changed>'],
      [`${web}.resources.requests.cpu`, '0.1', '101m'],
    ]);
    const { drift } = (await objects()).find(o => o.kind === 'Deployment');
    expect(drift.map(d => d.changedBy.join())).toEqual([
      'kubectl',
      'kubectl-patch',
      'kubectl-patch',
      'kubectl-set',
      '',
      'kubectl-set',
      'kubectl-set',
    ]);
  });

  it("compares a Secret's values without showing them, and text as text", async () => {
    await kubectl('patch secret/web --patch', '{"stringData":{"pin":"13"}}');
    await kubectl(
      'patch configmap/web --patch',
      '{"data":{"blank":null,"size":"1k"}}',
    );
    expect(await driftOf('Secret')).toEqual([
      ['data.pin', '<hidden>', '<hidden, changed>'],
    ]);
    expect(await driftOf('ConfigMap')).toEqual([
      ['data.blank', '""', null],
      ['data.size', '"1000"', '1k'],
    ]);
  });

  it('takes a removed false, a replaced volume and an added subject for drift', async () => {
    const volumes = [
      { name: 'scratch', emptyDir: null, hostPath: { path: '/' } },
    ];
    await kubectl(
      'patch deployment/web --patch',
      JSON.stringify({
        spec: {
          template: { spec: { automountServiceAccountToken: null, volumes } },
        },
      }),
    );
    await kubectl('set subject rolebinding/web --user=b');
    expect((await driftOf('Deployment')).map(([path]) => path)).toEqual(
      expect.arrayContaining([
        'spec.template.spec.automountServiceAccountToken',
        'spec.template.spec.volumes[name=scratch].emptyDir',
      ]),
    );
    expect((await driftOf('RoleBinding')).map(([path]) => path)).toEqual([
      'subjects',
    ]);
  });

  it('tells a missing object from one that may not be read, or cannot be', async () => {
    await kubectl('delete service/web');
    const states = (await objects('shop/web', 'writer')).map(o => [
      o.kind,
      o.state,
    ]);
    expect(Object.fromEntries(states)).toMatchObject({
      Service: 'missing',
      ClusterRole: 'denied',
      Pod: 'in-sync',
    });

    const manifest = [
      '{apiVersion: gone.example.com/v1, kind: Gone, metadata: {name: a}}',
      '{apiVersion: v1, kind: Pod, metadata: {name: lone/log}}',
      '{apiVersion: ../v1, kind: Pod, metadata: {name: lone}}',
      'a: [',
    ].join('\n---\n');
    await create(
      sandbox.cluster,
      recordSecret('odd', encodeRelease(releaseJson('odd', { manifest }))),
    );
    expect(
      (await objects('shop/odd')).map(o => `${o.state}: ${o.message}`),
    ).toEqual([
      'unknown: The cluster does not serve Gone in gone.example.com/v1.',
      expect.stringContaining('unknown: The Kubernetes path is rejected'),
      'unknown: It has no name, or no valid apiVersion.',
      expect.stringContaining('unknown: It cannot be read'),
    ]);
  });
});
