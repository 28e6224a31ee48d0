import { CallError, whenConnected } from '@internal/periscope-connections';
import { toError } from '@periscope/plugin-periscope-common';
import { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { pathPrefix } from '../../config/serverMatcher';
import { ConnectionPool } from './ConnectionPool';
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

/** Pooled, verified connections to one API server, with Periscope's credential. Redirects are not followed. */
export class HttpsTransport implements Transport {
  #pool: ConnectionPool | undefined;

  constructor(private readonly connector: Connector) {}

  async address(): Promise<Pick<Connection, 'server' | 'ca'>> {
    const { server, ca } = await this.connector.connect();
    return { server, ca };
  }

  send(asked: TransportRequest): Promise<TransportResponse> {
    return this.#withCredential(
      asked,
      async (call, pool) =>
        (call.isWatch && (await watch(call, pool))) || send(call, pool),
    );
  }

  upgrade(asked: UpgradeRequest): Promise<UpgradeResponse> {
    return this.#withCredential(asked, (call, { server, upgradeAgent }) =>
      openWebSocket(
        server.origin + pathPrefix(server),
        call,
        { agent: upgradeAgent },
        whenConnected,
      ),
    );
  }

  async #withCredential<
    Call extends Pick<TransportRequest, 'headers'>,
    Answer extends UpgradeResponse,
  >(
    call: Call,
    transmit: (call: Call, pool: ConnectionPool) => Promise<Answer>,
  ): Promise<Answer> {
    const connection = await this.connector.connect();
    const pool = this.#poolFor(connection);
    const authorization = connection.token && `Bearer ${connection.token}`;
    const headers = {
      ...call.headers,
      ...(authorization && { authorization }),
    };
    try {
      const answer = await transmit({ ...call, headers }, pool);
      if (answer.status === 401) {
        this.connector.forget();
      }
      return answer;
    } catch (error) {
      throw pool.explain(error);
    }
  }

  #poolFor(connection: Connection): ConnectionPool {
    if (this.#pool?.key !== ConnectionPool.keyOf(connection)) {
      try {
        this.#pool = new ConnectionPool(connection);
      } catch (error) {
        throw TransportError.from(
          toError(error) as NodeJS.ErrnoException,
          false,
        );
      }
    }
    return this.#pool;
  }
}

function watch(
  { target, headers, signal }: TransportRequest,
  { server, watches }: ConnectionPool,
): Promise<TransportResponse | undefined> {
  return watches
    .get({ ...headers, ':path': pathPrefix(server) + target }, signal)
    .catch((error: Error) => {
      const mayHaveArrived = error instanceof CallError && !error.wasUnsent;
      throw TransportError.from(error, mayHaveArrived);
    });
}

function send(
  call: TransportRequest,
  pool: ConnectionPool,
): Promise<TransportResponse> {
  const { server, agent } = pool;
  return new Promise((resolve, reject) => {
    const outgoing = request(server, {
      agent,
      method: call.method,
      path: pathPrefix(server) + call.target,
      headers: {
        ...call.headers,
        // Node frames no body of a GET or a DELETE by itself, and the server would read it as the next request.
        ...(call.body && { 'content-length': call.body.length }),
      },
      signal: call.signal,
    });
    let connected = false;
    let answered = false;
    whenConnected(outgoing, () => (connected = true));
    outgoing.once('response', (response: IncomingMessage) => {
      answered = true;
      resolve({
        status: response.statusCode ?? 502,
        headers: response.headersDistinct,
        // The reader of the body sees its errors. An error that comes before reading starts must not crash the process.
        body: response.on('error', () => {}),
      });
    });
    outgoing.on('error', (error: NodeJS.ErrnoException) => {
      // The server may close a pooled connection just as it is reused. Only a call without effects is repeated.
      const wasStale = outgoing.reusedSocket && error.code === 'ECONNRESET';
      if (!answered && wasStale && call.repeatable) {
        resolve(send(call, pool));
      } else {
        reject(TransportError.from(error, connected));
      }
    });
    outgoing.end(call.body);
  });
}
