import { LRUCache } from 'lru-cache';
import { readFileSync } from 'node:fs';
import { ClientRequest, OutgoingHttpHeaders } from 'node:http';
import { Agent, request } from 'node:https';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { ApiServer } from '../cluster/ApiServer';
import { log, messageOf } from '../log';
import { READER_NAME } from '../nodeLogs/protocol';
import { ReaderTokens } from './ReaderTokens';

const NODE_NAME = /^[a-z0-9][a-z0-9.-]{0,252}$/;
const PORT_NAME = 'node-logs';
const ADDRESS_LIFE_MS = 10_000;
const MAX_ADDRESSES = 5000;
const OUT_OF_REACH = /^E(TIMEDOUT|HOSTUNREACH|NETUNREACH)$/;
const PAUSE_MS = 60_000;

interface Address {
  host: string;
  port: number;
}

type Reader = Address & { ca: string };

interface Pod {
  metadata: { deletionTimestamp?: string };
  spec: {
    containers: Array<{
      ports?: Array<{
        name?: string;
        containerPort: number;
        hostPort?: number;
      }>;
    }>;
  };
  status: {
    podIP?: string;
    hostIP?: string;
    conditions?: Array<{ type: string; status: string }>;
  };
}

/** The node log readers of the agent's own namespace. */
export class NodeReaders {
  readonly #agent = new Agent({
    keepAlive: true,
    timeout: 30_000,
    allowPartialTrustChain: true,
  });
  readonly #tokens: ReaderTokens;
  readonly #readers = new LRUCache<string, Promise<Reader | undefined>>({
    max: MAX_ADDRESSES,
    ttl: ADDRESS_LIFE_MS,
  });

  constructor(
    private readonly api: Pick<ApiServer, 'json' | 'namespace' | 'account'>,
    private readonly options: {
      /** The label selector of the readers' pods. */
      selector: string;
      /** Holds `ca.crt`, which signed their certificate, and the `token` of an older chart. */
      dir: string;
    },
  ) {
    this.#tokens = new ReaderTokens(api, join(options.dir, 'token'));
  }

  /** Starts a GET, which the caller must end. Undefined if the node has no reader that is ready. */
  async open(
    node: string,
    path: string,
    headers: OutgoingHttpHeaders,
    signal: AbortSignal,
  ): Promise<ClientRequest | undefined> {
    const reader = NODE_NAME.test(node) && (await this.#readerOn(node));
    if (!reader) {
      return undefined;
    }
    const outgoing = request({
      ...reader,
      agent: this.#agent,
      servername: READER_NAME,
      // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
      rejectUnauthorized: true,
      path,
      headers: {
        ...headers,
        authorization: await this.#tokens.headerFor(node),
      },
      signal,
    });
    return outgoing.on('error', error => {
      if (!signal.aborted) {
        // Skip an unreachable reader for a while, or every request would wait for it again.
        if (OUT_OF_REACH.test((error as NodeJS.ErrnoException).code ?? '')) {
          this.#readers.set(node, Promise.resolve(undefined), {
            ttl: PAUSE_MS,
          });
        } else {
          this.#readers.delete(node);
        }
        log('warn', `The reader on ${node} failed: ${messageOf(error)}`);
      }
    });
  }

  #readerOn(node: string): Promise<Reader | undefined> {
    const known = this.#readers.get(node);
    if (known) {
      return known;
    }
    const found = this.#find(node).catch(error => {
      log('warn', `Cannot find the reader on ${node}: ${messageOf(error)}`);
      return undefined;
    });
    this.#readers.set(node, found);
    return found;
  }

  async #find(node: string): Promise<Reader | undefined> {
    const query = new URLSearchParams({
      labelSelector: this.options.selector,
      fieldSelector: `spec.nodeName=${node}`,
    });
    const { items } = await this.api.json<{ items: Pod[] }>(
      'GET',
      `/api/v1/namespaces/${this.api.namespace}/pods?${query}`,
    );
    const address = items.map(addressOf).find(Boolean);
    // Read each time, since it may be replaced while the agent runs.
    const ca = readFileSync(join(this.options.dir, 'ca.crt'), 'utf8');
    return address && { ...address, ca };
  }
}

function addressOf({ metadata, spec, status }: Pod): Address | undefined {
  const isReady = status.conditions?.some(
    condition => condition.type === 'Ready' && condition.status === 'True',
  );
  const port = spec.containers
    .flatMap(({ ports = [] }) => ports)
    .find(({ name }) => name === PORT_NAME);
  const host = (port?.hostPort ? status.hostIP : status.podIP) ?? '';
  return isReady && !metadata.deletionTimestamp && port && isIP(host)
    ? { host, port: port.hostPort || port.containerPort }
    : undefined;
}
