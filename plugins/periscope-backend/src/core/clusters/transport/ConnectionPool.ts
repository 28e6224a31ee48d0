import {
  agentThrough,
  environmentProxy,
  ForwardProxy,
  unusedProxyAdvice,
  WatchPool,
} from '@internal/periscope-connections';
import { Agent } from 'node:https';
import { createSecureContext } from 'node:tls';
import { Connection } from './credentials/Connector';
import { TransportError } from './TransportError';

/** Shorter than the 60 s after which common load balancers drop an idle connection. */
const IDLE_TIMEOUT_MS = 30_000;
const MAX_IDLE_CONNECTIONS = 64;

/** The connections to one server that share their certificates and their proxy. */
export class ConnectionPool {
  /** A connection keeps the certificates and the proxy that it began with, so another key needs another pool. */
  static keyOf(connection: Connection): string {
    const { server, ca, serverName, needsRootCa, proxyUrl, cert, key } =
      connection;
    return [server, ca, serverName, needsRootCa, proxyUrl, cert, key].join();
  }

  readonly key: string;
  readonly server: URL;
  readonly agent: Agent;
  /** Makes a new connection each time: a pooled one may be stale, and a command must not be sent twice. */
  readonly upgradeAgent: Agent;
  readonly watches: WatchPool;
  readonly #proxy: ForwardProxy | undefined;
  readonly #needsRootCa: boolean;

  /** Throws for a malformed certificate, key or proxy. */
  constructor(connection: Connection) {
    const {
      ca,
      serverName,
      needsRootCa = false,
      proxyUrl,
      cert,
      key,
    } = connection;
    const server = new URL(connection.server);
    // kubectl verifies a kubeconfig's proxy with the cluster's CA. An entity chooses its CA, but never has a proxyUrl.
    const proxy = proxyUrl
      ? new ForwardProxy(proxyUrl, 'its proxy-url', ca)
      : environmentProxy(server);
    const tls = {
      secureContext: createSecureContext({
        ca,
        cert,
        key,
        // As in Go, an intermediate CA is trusted without its root.
        allowPartialTrustChain: !needsRootCa,
      }),
      ...(serverName && { servername: serverName }),
      // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
      rejectUnauthorized: true,
    };
    this.key = ConnectionPool.keyOf(connection);
    this.server = server;
    this.agent = agentThrough(proxy, {
      keepAlive: true,
      keepAliveMsecs: 15_000,
      maxFreeSockets: MAX_IDLE_CONNECTIONS,
      timeout: IDLE_TIMEOUT_MS,
      ...tls,
    });
    this.upgradeAgent = agentThrough(proxy, tls);
    this.watches = new WatchPool(
      server.origin,
      tls,
      proxy &&
        (() => proxy.connect(server.hostname, Number(server.port || 443))),
    );
    this.#proxy = proxy;
    this.#needsRootCa = needsRootCa;
  }

  /** Adds what these connections' settings may have to do with a failure to connect. */
  explain(error: unknown): unknown {
    if (!(error instanceof TransportError) || error.mayHaveArrived) {
      return error;
    }
    const { stage, what, remedy, code } = error;
    const advice =
      code && stage !== 'credential' && this.#adviceFor(code, stage);
    return advice
      ? new TransportError(stage, what, `${remedy}. ${advice}`, false, code)
      : error;
  }

  #adviceFor(code: string, stage: 'reachable' | 'tls'): string | undefined {
    if (this.#needsRootCa && code === 'UNABLE_TO_GET_ISSUER_CERT') {
      return 'An entity that only a wildcard admits must give the root CA certificate';
    }
    if (this.#proxy) {
      return `The connection goes through the proxy in ${this.#proxy.source}, which must pass TLS on unchanged`;
    }
    return stage === 'reachable' ? unusedProxyAdvice(this.server) : undefined;
  }
}
