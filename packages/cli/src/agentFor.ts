import {
  agentThrough,
  environmentProxy,
  ForwardProxy,
  ProxyError,
  unusedProxyAdvice,
} from '@internal/periscope-connections';
import { Agent } from 'node:https';
import { CliError, EXIT } from './CliError';

/** Connections to an https:// server, through a kubeconfig's proxy or else the environment's. */
export function agentFor(
  server: URL,
  kubeconfig: { proxyUrl?: string; ca?: string | Buffer } = {},
): Agent {
  const { proxyUrl, ca } = kubeconfig;
  try {
    const proxy = proxyUrl
      ? new ForwardProxy(proxyUrl, 'its proxy-url', ca)
      : environmentProxy(server);
    return agentThrough(proxy, {
      keepAlive: true,
      timeout: 5000,
      // As in Go, an intermediate CA is trusted without its root.
      allowPartialTrustChain: true,
    });
  } catch (error) {
    throw error instanceof ProxyError
      ? new CliError(
          EXIT.usage,
          `Cannot reach ${server.origin}: ${error.message}.`,
        )
      : error;
  }
}

/** A further sentence for an error, if the connection failed while a proxy went unused. */
export function proxyAdvice(
  server: URL,
  { code = '' }: NodeJS.ErrnoException,
): string {
  const advice =
    server.protocol === 'https:' &&
    /^(ECONN|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E\w+UNREACH)/.test(code) &&
    unusedProxyAdvice(server);
  return advice ? ` ${advice}.` : '';
}
