import { LRUCache } from 'lru-cache';
import { Cluster } from '../Cluster';
import { connectorFor, ConnectorServices } from './credentials/connectorFor';
import { HttpsTransport } from './HttpsTransport';
import { Transport } from './Transport';
import { Tunnels } from './tunnel/Tunnels';
import { TunnelTransport } from './tunnel/TunnelTransport';

const MAX_TRANSPORTS = 4000;

/** One transport per cluster, replaced when the cluster's address, CA certificate or credential changes. */
export class Transports {
  readonly tunnels: Tunnels;
  // A dropped transport needs no closing: its calls run to their end, and its idle connections time out.
  readonly #byName = new LRUCache<
    string,
    { endpoint: string; transport: HttpsTransport }
  >({ max: MAX_TRANSPORTS });

  constructor(private readonly services: ConnectorServices) {
    this.tunnels = new Tunnels(services.logger);
  }

  for(cluster: Cluster): Transport {
    const { credential } = cluster.endpoint;
    if (credential.backend === 'agent') {
      return new TunnelTransport(cluster.name.toLowerCase(), this.tunnels);
    }
    const endpoint = JSON.stringify([cluster.endpoint, cluster.entityRef]);
    let entry = this.#byName.get(cluster.name);
    if (entry?.endpoint !== endpoint) {
      const connector = connectorFor(cluster, credential, this.services);
      entry = { endpoint, transport: new HttpsTransport(connector) };
      this.#byName.set(cluster.name, entry);
    }
    return entry.transport;
  }
}
