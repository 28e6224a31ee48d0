import { CliError, EXIT } from '../CliError';
import { Invocation, Option } from '../Command';
import { Portal } from '../Portal';
import { KubeApi, Transport } from './KubeApi';
import { kubeconfigTransport } from './kubeconfigTransport';

export const CLUSTER_OPTIONS: Record<string, Option> = {
  cluster: { value: 'NAME', help: 'Go through the portal, to this cluster' },
  kubeconfig: {
    value: 'FILE',
    help: 'Go straight to a cluster (default: KUBECONFIG, or ~/.kube/config)',
  },
  context: {
    value: 'NAME',
    help: "The kubeconfig's context (default: the current one)",
  },
};

export function namesCluster({ has }: Invocation): boolean {
  return Object.keys(CLUSTER_OPTIONS).some(has);
}

/** The cluster's name in the portal, or undefined for a kubeconfig. */
export function portalCluster({ text, has }: Invocation): string | undefined {
  // An unset variable in a script must not fall back to whichever cluster is current.
  const empty = Object.keys(CLUSTER_OPTIONS).find(name => text(name) === '');
  if (empty) {
    throw new CliError(EXIT.usage, `--${empty} is empty.`);
  }
  if (has('cluster') && (has('kubeconfig') || has('context'))) {
    throw new CliError(
      EXIT.usage,
      '--cluster goes through the portal, and --kubeconfig and --context do not. Give one or the other.',
    );
  }
  if (!has('cluster') && (has('url') || has('instance'))) {
    throw new CliError(
      EXIT.usage,
      'To go through the portal, name the cluster with --cluster.',
    );
  }
  return text('cluster');
}

export async function connectCluster(invocation: Invocation): Promise<KubeApi> {
  const { text, connect } = invocation;
  const cluster = portalCluster(invocation);
  const api = new KubeApi(
    cluster
      ? portalTransport(await connect(), cluster)
      : await kubeconfigTransport(text('kubeconfig'), text('context')),
  );
  // Every user may read this path. Once it succeeds, a 403 or a 404 concerns the object rather than the connection.
  await api.call('GET', '/api');
  return api;
}

function portalTransport(portal: Portal, cluster: string): Transport {
  const proxy = `clusters/${encodeURIComponent(cluster)}/proxy`;
  return {
    title: cluster,
    open: (method, path, headers) => portal.open(method, proxy + path, headers),
    unreachable: error => portal.unreachable(error),
    explain: (status, body) => portal.explain(status, body),
  };
}
