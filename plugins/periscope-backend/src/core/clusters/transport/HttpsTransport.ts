import {
  CallError,
  WatchPool,
  whenConnected,
} from '@internal/periscope-connections';
import { toError } from '@periscope/plugin-periscope-common';
import { IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { createSecureContext, SecureContext } from 'node:tls';
import { pathPrefix } from '../../config/serverMatcher';
import { Connection, Connector } from './credentials/Connector';
import { openWebSocket } from './openWebSocket';
import { Transport } from './Transport';
import { TransportError } from './TransportError';
import {
  TransportRequest,
  TransportResponse,
  UpgradeRequest,
  UpgradeResponse,
} from './TransportRequest';

/** Shorter than the 60 s after which common load balancers drop an idle connection. */
const IDLE_TIMEOUT_MS = 30_000;
const MAX_IDLE_CONNECTIONS = 64;

interface Pool {
  key: string;
  server: URL;
  tls: { secureContext: SecureContext; rejectUnauthorized: boolean };
  agent: Agent;
  watches: WatchPool;
}

/** Pooled, verified connections to one API server, with Periscope's credential. Redirects are not followed. */
export class HttpsTransport implements Transport {
  #pool: Pool | undefined;

  constructor(private readonly connector: Connector) {}

  async address(): Promise<Pick<Connection, 'server' | 'ca'>> {
    const { server, ca } = await this.connector.connect();
    return { server, ca };
  }

  async send(call: TransportRequest): Promise<TransportResponse> {
    const connection = await this.connector.connect();
    const answer =
      (call.isWatch && (await this.#watch(call, connection))) ||
      (await this.#send(call, connection));
    if (answer.status === 401) {
      this.connector.forget();
    }
    return answer;
  }

  /** Uses a new connection: a pooled one may be stale, and a command must not be sent twice. */
  async upgrade(call: UpgradeRequest): Promise<UpgradeResponse> {
    const connection = await this.connector.connect();
    const { server, tls } = this.#poolFor(connection);
    const authorization = connection.token && `Bearer ${connection.token}`;
    const answer = await openWebSocket(
      server.origin + pathPrefix(server),
      {
        ...call,
        headers: { ...call.headers, ...(authorization && { authorization }) },
      },
      tls,
      whenConnected,
    );
    if (answer.status === 401) {
      this.connector.forget();
    }
    return answer;
  }

  #watch(
    { target, headers, signal }: TransportRequest,
    connection: Connection,
  ): Promise<TransportResponse | undefined> {
    const { server, watches } = this.#poolFor(connection);
    const authorization = connection.token && `Bearer ${connection.token}`;
    return watches
      .get(
        {
          ...headers,
          ...(authorization && { authorization }),
          ':path': pathPrefix(server) + target,
        },
        signal,
      )
      .catch((error: CallError) =>
        Promise.reject(TransportError.from(error, !error.wasUnsent)),
      );
  }

  async #send(
    call: TransportRequest,
    connection: Connection,
  ): Promise<TransportResponse> {
    const response = await this.#attempt(call, connection);
    return {
      status: response.statusCode ?? 502,
      headers: response.headersDistinct,
      body: response,
    };
  }

  /** A connection keeps the certificates that it began with, so new ones need a new pool. */
  #poolFor({
    server,
    ca,
    serverName,
    cert,
    key: privateKey,
  }: Connection): Pool {
    const key = [server, ca, serverName, cert, privateKey].join();
    if (this.#pool?.key !== key) {
      let secureContext: SecureContext;
      try {
        secureContext = createSecureContext({ ca, cert, key: privateKey });
      } catch (error) {
        throw TransportError.from(
          toError(error) as NodeJS.ErrnoException,
          false,
        );
      }
      const tls = {
        secureContext,
        ...(serverName && { servername: serverName }),
        // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
        rejectUnauthorized: true,
      };
      const agent = new Agent({
        keepAlive: true,
        keepAliveMsecs: 15_000,
        maxFreeSockets: MAX_IDLE_CONNECTIONS,
        timeout: IDLE_TIMEOUT_MS,
        ...tls,
      });
      const url = new URL(server);
      this.#pool = {
        key,
        server: url,
        tls,
        agent,
        watches: new WatchPool(url.origin, tls),
      };
    }
    return this.#pool;
  }

  #attempt(
    call: TransportRequest,
    connection: Connection,
  ): Promise<IncomingMessage> {
    const { server, agent } = this.#poolFor(connection);
    const { token } = connection;
    return new Promise((resolve, reject) => {
      const outgoing = request(server, {
        agent,
        method: call.method,
        path: pathPrefix(server) + call.target,
        headers: {
          ...call.headers,
          ...(token && { authorization: `Bearer ${token}` }),
          // Node frames no body of a GET or a DELETE by itself, and the server would read it as the next request.
          ...(call.body && { 'content-length': call.body.length }),
        },
        signal: call.signal,
      });
      let connected = false;
      let answered = false;
      whenConnected(outgoing, () => (connected = true));
      outgoing.once('response', response => {
        answered = true;
        // The reader of the body sees its errors. An error that comes before reading starts must not crash the process.
        resolve(response.on('error', () => {}));
      });
      outgoing.on('error', (error: NodeJS.ErrnoException) => {
        // The server may close a pooled connection just as it is reused. Only a call without effects is repeated.
        const wasStale = outgoing.reusedSocket && error.code === 'ECONNRESET';
        if (!answered && wasStale && call.repeatable) {
          resolve(this.#attempt(call, connection));
        } else {
          reject(TransportError.from(error, connected));
        }
      });
      outgoing.end(call.body);
    });
  }
}
