import {
  cachedBinaries,
  ClusterAdmin,
  SandboxCluster,
} from '@periscope/sandbox';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

/** Writes a chart into the cluster's folder, and gives its path. An object is written as JSON, which is YAML too. */
export async function writeChart(
  { dir }: SandboxCluster,
  name: string,
  files: Record<string, string | object>,
): Promise<string> {
  const chart = join(dir, 'charts', name);
  const metadata = {
    apiVersion: 'v2',
    name,
    version: '1.2.3+b7',
    appVersion: '4.5',
  };
  for (const [file, content] of Object.entries({
    'Chart.yaml': metadata,
    ...files,
  })) {
    await mkdir(dirname(join(chart, file)), { recursive: true });
    await writeFile(
      join(chart, file),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  }
  return chart;
}

/** Real Helm, with one of its storage drivers. The line is split at its spaces. */
export function helmOn(
  { admin }: SandboxCluster,
  driver: string = 'secret',
): (line: string) => Promise<string> {
  const helm = new ClusterAdmin(admin.kubeconfig, cachedBinaries()!, {
    HELM_DRIVER: driver,
  });
  return line => helm.helm(line.split(' '));
}

/** The least that a record holds. */
export function releaseJson(name: string, more: object = {}): object {
  return {
    name,
    namespace: 'shop',
    version: 1,
    info: { status: 'deployed', last_deployed: '2026-03-05T10:00:00Z' },
    chart: { metadata: { name: 'sample', version: '1.0.0' } },
    ...more,
  };
}

export function encodeRelease(release: object): string {
  return gzipSync(JSON.stringify(release)).toString('base64');
}

/** A Secret as Helm stores it, for the records that real Helm cannot be made to write. */
export function recordSecret(
  name: string,
  encoded: string,
  { namespace = 'shop', version = 1, status = 'deployed' } = {},
): object {
  return {
    apiVersion: 'v1',
    kind: 'Secret',
    type: 'helm.sh/release.v1',
    metadata: {
      name: `sh.helm.release.v1.${name}.v${version}`,
      namespace,
      labels: { owner: 'helm', name, status, version: String(version) },
    },
    stringData: { release: encoded },
  };
}

/** Unlike `apply`, it leaves no copy in an annotation, which a large record would not fit in. */
export async function create(
  { admin }: SandboxCluster,
  ...items: object[]
): Promise<void> {
  await admin.kubectl(
    ['create', '--filename=-'],
    JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
  );
}

export const SHOP_CHART = {
  'values.yaml': `
replicas: 1
image: shop/idle:1
greeting: hello
database: { host: db.shop, password: default-marker-1 }
extra: { keep: 1, drop: 2, unset: null }
list: [a, b]
nothing: null
`,
  'templates/NOTES.txt': 'Sign in with {{ .Values.database.password }}\n',
  'templates/web.yaml': `
# A comment that Helm keeps.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ .Release.Name }}
  labels:
    backstage.io/kubernetes-id: {{ .Values.service | default "nobody" }}
    helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version | replace "+" "_" }}
    app.kubernetes.io/version: {{ quote .Chart.AppVersion }}
spec:
  replicas: {{ .Values.replicas }}
  selector: { matchLabels: { app: {{ .Release.Name }} } }
  template:
    metadata: { labels: { app: {{ .Release.Name }} } }
    spec:
      containers:
        - name: web
          imagePullPolicy: {{ .Values.pullPolicy | default "Never" }}
          image: {{ .Values.image }}
          image: {{ .Values.image }}
`,
  'templates/secret.yaml': `
apiVersion: v1
kind: Secret
metadata:
  name: {{ .Release.Name }}
  annotations:
    kubectl.kubernetes.io/last-applied-configuration: '{"data":{"old":"{{ b64enc "copy-marker-2" }}"}}'
data:
  password: {{ b64enc .Values.database.password }}
  generated: {{ b64enc "generated-marker-3" }}
`,
  'templates/settings.yaml': `
{{- if .Values.greeting }}
apiVersion: v1
kind: ConfigMap
metadata: { name: {{ .Release.Name }} }
data:
  greeting: {{ .Values.greeting }}
  url: postgres://app:{{ .Values.database.password }}@{{ .Values.database.host }}/app
{{- end }}
`,
  'templates/hook.yaml': `
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-hook
  annotations: { helm.sh/hook: 'post-install,post-upgrade', helm.sh/hook-weight: '5' }
data:
  script: migrate --with {{ .Values.database.password }} generated-marker-3
`,
};
