const EXEC_EXTENSION = 'client.authentication.k8s.io/exec';

/** The keys of a kubeconfig's cluster that an exec plugin is told, as the file spells them. */
export interface ExecCluster {
  server: string;
  'tls-server-name'?: string | null;
  'insecure-skip-tls-verify'?: unknown;
  'proxy-url'?: string | null;
  'disable-compression'?: unknown;
  extensions?: Array<{ name?: unknown; extension?: unknown }> | null;
}

/** The variable in which kubectl describes the call to an exec plugin. `ca` is the cluster's CA certificates, as PEM. */
export function execInfo(
  plugin: { apiVersion: string; provideClusterInfo?: boolean | null },
  given: ExecCluster,
  ca: string | Buffer | undefined,
  interactive = false,
): { name: string; value: string } {
  const cluster = {
    server: given.server,
    'tls-server-name': given['tls-server-name'] || undefined,
    'insecure-skip-tls-verify': given['insecure-skip-tls-verify'] || undefined,
    'certificate-authority-data': ca && Buffer.from(ca).toString('base64'),
    'proxy-url': given['proxy-url'] || undefined,
    'disable-compression': given['disable-compression'] || undefined,
    config:
      given.extensions?.findLast(({ name }) => name === EXEC_EXTENSION)
        ?.extension ?? null,
  };
  const { apiVersion, provideClusterInfo } = plugin;
  const spec = { ...(provideClusterInfo && { cluster }), interactive };
  return {
    name: 'KUBERNETES_EXEC_INFO',
    value: JSON.stringify({ kind: 'ExecCredential', apiVersion, spec }),
  };
}
