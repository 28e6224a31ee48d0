import { toError } from '@backstage/errors';
import { ClientRequest, IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { createSecureContext, SecureContext } from 'node:tls';
import { pathPrefix } from '../../settings/serverMatcher';
import { Connection, Connector } from './credentials/Connector';
import { TransportError } from './TransportError';

const CONNECT_TIMEOUT_MS = 5000;
/** Shorter than the 60 s after which common load balancers drop an idle connection. */
const IDLE_TIMEOUT_MS = 30_000;
const MAX_IDLE_CONNECTIONS = 64;

export interface TransportRequest {
  method: string;
  /** The path and the query, already encoded. */
  target: string;
  /** An array is sent as one line for each value. */
  headers: Record<string, string | string[]>;
  body?: Buffer;
  /** Whether sending the call twice would do no harm. */
  repeatable: boolean;
  /** Ends the call, and the answer's body if it has begun. */
  signal: AbortSignal;
}

export interface TransportResponse {
  status: number;
  headers: Record<string, string[] | undefined>;
  body: Readable;
}

/** Pooled, verified connections to one API server, with Periscope's credential. Redirects are not followed. */
export class HttpsTransport {
  #pool: { key: string; server: URL; agent: Agent } | undefined;

  constructor(private readonly connector: Connector) {}

  async address(): Promise<Pick<Connection, 'server' | 'ca'>> {
    const { server, ca } = await this.connector.connect();
    return { server, ca };
  }

  async send(call: TransportRequest): Promise<TransportResponse> {
    const response = await this.#attempt(call, await this.connector.connect());
    if (response.statusCode === 401) {
      this.connector.forget();
    }
    return {
      status: response.statusCode ?? 502,
      headers: response.headersDistinct,
      body: response,
    };
  }

  /** A connection keeps the certificates that it began with, so new ones need a new pool. */
  #poolFor({ server, ca, serverName, cert, key: privateKey }: Connection): {
    server: URL;
    agent: Agent;
  } {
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
      const agent = new Agent({
        keepAlive: true,
        keepAliveMsecs: 15_000,
        maxFreeSockets: MAX_IDLE_CONNECTIONS,
        timeout: IDLE_TIMEOUT_MS,
        secureContext,
        ...(serverName && { servername: serverName }),
        // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
        rejectUnauthorized: true,
      });
      this.#pool = { key, server: new URL(server), agent };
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
      outgoing.once('socket', socket =>
        whenConnected(outgoing, socket, () => (connected = true)),
      );
      outgoing.once('response', response => {
        answered = true;
        // Whoever reads the body sees its errors. One that comes before they start must not end the process.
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

function whenConnected(
  outgoing: ClientRequest,
  socket: Socket,
  connected: () => void,
): void {
  if (outgoing.reusedSocket) {
    connected();
    return;
  }
  const timer = setTimeout(
    () => outgoing.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })),
    CONNECT_TIMEOUT_MS,
  );
  socket.once('close', () => clearTimeout(timer));
  socket.once('secureConnect', () => {
    clearTimeout(timer);
    // A watch may be quiet for minutes; this is how a dead peer is noticed.
    socket.setKeepAlive(true, 15_000);
    connected();
  });
}
