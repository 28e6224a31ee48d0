import { textAt } from '@periscope/plugin-periscope-common';
import http from 'node:http';
import https from 'node:https';
import { agentFor, proxyAdvice } from '../agentFor';
import { CliError, EXIT } from '../CliError';
import { parseJson, Transport } from './KubeApi';
import { prepareExecPlugin } from './prepareExecPlugin';

const OTHER_WAYS =
  'Give --cluster NAME to go through the portal, or --kubeconfig FILE.';

/** The server that the library defaults to when it finds no kubeconfig. */
const MADE_UP_SERVER = 'http://localhost:8080';

/** Without a file: KUBECONFIG, ~/.kube/config or the pod's ServiceAccount, as for kubectl. */
export async function kubeconfigTransport(
  file: string | undefined,
  wantedContext: string | undefined,
): Promise<Transport> {
  // Imported on demand, because the library is an ES module and slow to load.
  const { KubeConfig } = await import('@kubernetes/client-node');
  const config = new KubeConfig();
  try {
    if (file === undefined) {
      config.loadFromDefault();
    } else {
      config.loadFromFile(file);
    }
  } catch (error) {
    throw new CliError(
      EXIT.usage,
      `Cannot read the kubeconfig: ${firstLine(error)}. ${OTHER_WAYS}`,
    );
  }
  const context = wantedContext ?? config.getCurrentContext();
  config.setCurrentContext(context);
  const cluster = config.getCurrentCluster();
  if (cluster?.server === MADE_UP_SERVER && context === 'loaded-context') {
    throw new CliError(EXIT.usage, `There is no kubeconfig. ${OTHER_WAYS}`);
  }
  if (!cluster || !URL.canParse(cluster.server)) {
    const names = config.getContexts().map(({ name }) => name);
    throw new CliError(
      EXIT.usage,
      `The kubeconfig has no ${context ? `context ${context} with a server's URL` : 'current context'}. Pick one with --context: ${names.join(', ') || 'it has none'}.`,
    );
  }

  const url = new URL(cluster.server);
  const { proxyUrl } = cluster;
  // The library's agent remains for plain HTTP, and for the older SOCKS that kubectl does not speak.
  const hasOwnAgent =
    url.protocol === 'https:' && !/^socks(4a?)?:/.test(proxyUrl ?? '');
  if (hasOwnAgent) {
    // Or the library would parse it too, and quote its password in an error.
    Object.assign(cluster, { proxyUrl: undefined });
  }
  const options: https.RequestOptions = {};
  try {
    prepareExecPlugin(config, cluster, file);
    await config.applyToHTTPSOptions(options);
  } catch (error) {
    throw new CliError(
      EXIT.notSignedIn,
      `Cannot sign in with the context ${context}: ${firstLine(error)}.`,
    );
  }
  if (hasOwnAgent) {
    options.agent = agentFor(url, {
      proxyUrl,
      ca: options.ca as Buffer | undefined,
    });
  } else if (!proxyUrl) {
    // Node's global agent keeps connections open, and honours HTTP_PROXY with NODE_USE_ENV_PROXY.
    options.agent = undefined;
  }
  const title = `the context ${context} (${url.origin})`;
  return {
    title,
    open: async (method, path, headers) =>
      (url.protocol === 'http:' ? http : https).request(url, {
        ...options,
        method,
        path: url.pathname.replace(/\/$/, '') + path,
        headers: {
          ...(options.headers as http.OutgoingHttpHeaders),
          ...headers,
          'user-agent': 'periscope-cli',
        },
      }),
    unreachable: error =>
      new CliError(
        EXIT.unavailable,
        `Cannot reach ${title}: ${error.message || error.code}.${proxyUrl ? '' : proxyAdvice(url, error)}`,
      ),
    explain: (status, body) =>
      status === 401
        ? `The credential of ${title} is not accepted. It may have expired.`
        : (textAt(parseJson(body), 'message') ??
          `The server of ${title} answered ${status}.`),
  };
}

/** Keeps only the first line, because the rest of a parser's message quotes the file, which contains credentials. */
function firstLine(error: unknown): string {
  return (error as Error).message.split('\n')[0];
}
