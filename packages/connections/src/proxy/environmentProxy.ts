import { BlockList, isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { ForwardProxy, withoutBrackets } from './ForwardProxy';

/** As in Go. */
const NEVER_PROXIED = ['localhost', '127.0.0.0/8', '::1'];
/** Go would send these to the proxy, but a pod's own API server has an address that only its cluster can reach. */
const OWN_API_SERVER = /^kubernetes(\.default(\.svc(\..+)?)?)?$/;

/** Whether Node has been told to use the proxy variables, as Backstage's guide to corporate proxies has it. */
function usesEnvironmentProxy(env: NodeJS.ProcessEnv): boolean {
  const flags = [...(env.NODE_OPTIONS ?? '').split(' '), ...process.execArgv];
  const flag = flags.findLast(given => /^--(no-)?use-env-proxy$/.test(given));
  return flag ? flag === '--use-env-proxy' : env.NODE_USE_ENV_PROXY === '1';
}

/** The proxy that the environment gives for an https:// server. Throws a `ProxyError` if its URL is malformed. */
export function environmentProxy(
  server: URL,
  env = process.env,
): ForwardProxy | undefined {
  const url = usesEnvironmentProxy(env) && proxyUrlFor(server, env);
  return url
    ? new ForwardProxy(
        url.includes('://') ? url : `http://${url}`,
        'HTTPS_PROXY',
      )
    : undefined;
}

/** Advice for a failed connection that kubectl would have made through a proxy. */
export function unusedProxyAdvice(
  server: URL,
  env = process.env,
): string | undefined {
  return !usesEnvironmentProxy(env) && proxyUrlFor(server, env)
    ? 'HTTPS_PROXY is set, but is used only with NODE_USE_ENV_PROXY=1'
    : undefined;
}

function proxyUrlFor(server: URL, env: NodeJS.ProcessEnv): string | undefined {
  const url = (env.https_proxy || env.HTTPS_PROXY)?.trim();
  const host = withoutBrackets(server.hostname);
  const entries = [
    ...NEVER_PROXIED,
    ...(env.no_proxy || env.NO_PROXY || '').split(','),
  ];
  const ownHost = env.KUBERNETES_SERVICE_HOST?.toLowerCase();
  const isDirect = (): boolean =>
    (ownHost && (host === ownHost || OWN_API_SERVER.test(host))) ||
    entries.some(entry =>
      matches(entry.trim().toLowerCase(), host, server.port || '443'),
    );
  return url && !isDirect() ? url : undefined;
}

/** One entry of NO_PROXY, as Go reads it. A host name is never resolved, so it matches no address or range. */
function matches(entry: string, host: string, port: string): boolean {
  if (entry === '*') {
    return true;
  }
  const [, name = entry, onlyPort = port] =
    entry.match(/^(\[.*\]|[^:]*):(\d+)$/) ?? [];
  if (onlyPort !== port) {
    return false;
  }
  if (isIP(host)) {
    return hasAddress(withoutBrackets(name), host);
  }
  const [, dot, domain] = name.match(/^(\*?\.)?(.*)$/s) ?? [];
  const ascii = domainToASCII(domain);
  return (
    Boolean(ascii) && (host.endsWith(`.${ascii}`) || (!dot && host === ascii))
  );
}

/** An address, a CIDR range, or two addresses with a hyphen, which is Node's own notation for a range. */
function hasAddress(entry: string, address: string): boolean {
  const familyOf = (ip: string): 'ipv4' | 'ipv6' =>
    isIP(ip) === 6 ? 'ipv6' : 'ipv4';
  const [, first, prefix, last = first] =
    entry.match(/^([\da-f.:]+)(?:\/(\d+)|-([\d.]+))?$/) ?? [];
  if (!first || !isIP(first)) {
    return false;
  }
  const list = new BlockList();
  try {
    if (prefix) {
      list.addSubnet(first, Number(prefix), familyOf(first));
    } else {
      list.addRange(first, last, familyOf(first));
    }
  } catch {
    // Go ignores a malformed entry too.
    return false;
  }
  // Node would find every IPv4 address in ::/0, and Go finds none.
  return (
    (isIP(first) === 4 || isIP(address) === 6) &&
    list.check(address, familyOf(address))
  );
}
