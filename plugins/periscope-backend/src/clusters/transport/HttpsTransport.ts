import { LoggerService } from '@backstage/backend-plugin-api';
import { ClientRequest, IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { createSecureContext } from 'node:tls';
import { pathPrefix } from '../../settings/serverMatcher';
import { Endpoint } from '../Cluster';
import { TokenFile } from './TokenFile';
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
  readonly #server: URL;
  readonly #token: TokenFile;
  readonly #agent: Agent;

  constructor(endpoint: Endpoint, logger: LoggerService) {
    this.#server = new URL(endpoint.server);
    this.#token = new TokenFile(endpoint.credential.tokenFile, logger);
    this.#agent = new Agent({
      keepAlive: true,
      keepAliveMsecs: 15_000,
      maxFreeSockets: MAX_IDLE_CONNECTIONS,
      timeout: IDLE_TIMEOUT_MS,
      secureContext: createSecureContext({ ca: endpoint.ca }),
      // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
      rejectUnauthorized: true,
    });
  }

  async send(call: TransportRequest): Promise<TransportResponse> {
    const response = await this.#attempt(call, await this.#token.read());
    return {
      status: response.statusCode ?? 502,
      headers: response.headersDistinct,
      body: response,
    };
  }

  #attempt(call: TransportRequest, token: string): Promise<IncomingMessage> {
    return new Promise((resolve, reject) => {
      const outgoing = request(this.#server, {
        agent: this.#agent,
        method: call.method,
        path: pathPrefix(this.#server) + call.target,
        headers: {
          ...call.headers,
          authorization: `Bearer ${token}`,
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
          resolve(this.#attempt(call, token));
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
