import { LoggerService } from '@backstage/backend-plugin-api';
import { LRUCache } from 'lru-cache';
import { Cluster } from '../Cluster';
import { HttpsTransport } from './HttpsTransport';

const MAX_TRANSPORTS = 2000;

/** One transport a cluster, replaced when the cluster's address, authority or credential changes. */
export class Transports {
  // A dropped transport needs no closing: its calls run to their end, and its idle connections time out.
  readonly #byName = new LRUCache<
    string,
    { endpoint: string; transport: HttpsTransport }
  >({ max: MAX_TRANSPORTS });

  constructor(private readonly logger: LoggerService) {}

  for(cluster: Cluster): HttpsTransport {
    const endpoint = JSON.stringify(cluster.endpoint);
    let entry = this.#byName.get(cluster.name);
    if (entry?.endpoint !== endpoint) {
      const transport = new HttpsTransport(cluster.endpoint, this.logger);
      entry = { endpoint, transport };
      this.#byName.set(cluster.name, entry);
    }
    return entry.transport;
  }
}
