import { CallError } from '@internal/periscope-connections';
import {
  ClientRequest,
  createServer,
  IncomingMessage,
  OutgoingHttpHeaders,
  STATUS_CODES,
} from 'node:http';
import { IncomingHttpHeaders, ServerHttp2Stream } from 'node:http2';
import { Duplex, pipeline } from 'node:stream';
import { ApiServer } from '../cluster/ApiServer';
import { TUNNEL_HEADERS } from '../protocol/headers';
import { Answer, answerFor, answerTo, answerToWatch } from './answers';
import { hideOwnSecrets } from './hideOwnSecrets';
import { IdentityRule } from './IdentityRule';

const WATCH_QUERY = /[?&]watch=(true|1)(&|$)/;

export interface Destinations {
  apiServer: ApiServer;
  nodeReaders?: {
    /** Undefined if the node has no reader. */
    open(
      node: string,
      path: string,
      headers: OutgoingHttpHeaders,
      signal: AbortSignal,
    ): Promise<ClientRequest | undefined>;
  };
}

/** Carries the portal's calls to the API server or a node's log reader. Nothing in a call can name another server. */
export class Forwarder {
  /**
   * This server listens on no port. It only parses the WebSocket handshake that the portal sends in a CONNECT stream.
   */
  readonly #handshakes = createServer((_, response) =>
    response.writeHead(400, { connection: 'close' }).end(),
  ).on('upgrade', (request, socket) =>
    this.#upgrade(request, socket).catch(error => socket.destroy(error)),
  );

  constructor(
    private readonly rule: IdentityRule,
    private readonly to: Destinations,
  ) {}

  async serve(
    stream: ServerHttp2Stream,
    head: IncomingHttpHeaders,
    rawHeaders: string[],
  ): Promise<void> {
    stream.on('error', () => {});
    try {
      if (head[':method'] === 'CONNECT') {
        stream.respond();
        this.#handshakes.emit('connection', stream);
      } else {
        const answer = await this.#call(stream, head, rawHeaders).catch(
          answerFor,
        );
        answer.headers[TUNNEL_HEADERS.namespace] = this.to.apiServer.namespace;
        reply(stream, answer);
      }
    } catch (error) {
      stream.destroy(error as Error);
    }
  }

  async #call(
    stream: ServerHttp2Stream,
    head: IncomingHttpHeaders,
    rawHeaders: string[],
  ): Promise<Answer> {
    const { apiServer, nodeReaders } = this.to;
    const { ':method': method = 'GET', ':path': asked = '/' } = head;
    const headers = this.rule.pass(rawHeaders);
    const path = hideOwnSecrets(asked, headers, apiServer.namespace);

    const node = head[TUNNEL_HEADERS.node];
    if (typeof node === 'string') {
      delete headers['content-length'];
      const outgoing = await nodeReaders?.open(
        node,
        path,
        headers,
        closingOf(stream),
      );
      return outgoing
        ? answerTo(outgoing.end())
        : { status: 404, headers: { [TUNNEL_HEADERS.noReader]: 'true' } };
    }

    // Node frames no body of a GET or a DELETE by itself, and the server would read it as the next request, which no
    // rule has seen. HTTP/2 holds a body to its stated length.
    const hasBody = Number(headers['content-length']) > 0;
    if (method === 'GET' && !hasBody && WATCH_QUERY.test(path)) {
      const watch = await apiServer.watch(path, headers, closingOf(stream));
      if (watch) {
        return answerToWatch(watch);
      } else if (stream.destroyed) {
        throw new CallError('ABORT_ERR', true);
      }
    }

    const outgoing = apiServer.open(method, path, headers);
    stream.once('close', () => outgoing.destroy());
    const answer = answerTo(hasBody ? stream.pipe(outgoing) : outgoing.end());
    const isRepeatable = method === 'GET' && !hasBody && !headers['audit-id'];
    return answer.catch((error: CallError) =>
      error.wasStale && isRepeatable && !stream.destroyed
        ? this.#call(stream, head, rawHeaders)
        : Promise.reject(error),
    );
  }

  async #upgrade(request: IncomingMessage, portal: Duplex): Promise<void> {
    const open = async (): Promise<Answer> => {
      const headers = this.rule.pass(request.rawHeaders);
      delete headers['content-length'];
      const { apiServer } = this.to;
      const path = hideOwnSecrets(
        request.url ?? '/',
        headers,
        apiServer.namespace,
      );
      const outgoing = apiServer.open('GET', path, {
        ...headers,
        connection: 'Upgrade',
        upgrade: 'websocket',
      });
      portal.once('close', () => outgoing.destroy());
      return answerTo(outgoing.end());
    };
    const { status, headers, body, socket } = await open().catch(answerFor);
    if (!portal.writable) {
      (socket ?? body)?.destroy();
      portal.destroy();
      return;
    }
    const lines = Object.entries({ connection: 'close', ...headers }).flatMap(
      ([name, values]) => [values].flat().map(value => `${name}: ${value}\r\n`),
    );
    portal.write(
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n`,
    );
    // Bytes pass only once the server has switched. Before that, it would read them as a request of their own.
    if (socket) {
      join(portal, socket);
    } else if (body) {
      pipeline(body, portal.resume(), () => {});
    } else {
      portal.resume().end();
    }
  }
}

/** When the API server closes, what it has sent still reaches a portal that reads slowly. A pipeline would discard it. */
function join(portal: Duplex, apiServer: Duplex): void {
  portal
    .on('error', () => {})
    .pipe(apiServer)
    .pipe(portal);
  portal.once('close', () => apiServer.destroy());
  apiServer.once('close', () =>
    apiServer.readableEnded ? portal.resume() : portal.destroy(),
  );
}

function closingOf(stream: ServerHttp2Stream): AbortSignal {
  const closed = new AbortController();
  stream.once('close', () => closed.abort());
  return closed.signal;
}

function reply(
  stream: ServerHttp2Stream,
  { status, headers, body }: Answer,
): void {
  if (stream.destroyed || stream.closed) {
    body?.destroy();
    return;
  }
  stream.respond({ ...headers, ':status': status }, { endStream: !body });
  if (stream.writableEnded) {
    body?.resume();
  } else {
    // Destroy with an error, so that the portal cannot mistake a partial response for a complete one.
    body?.once('error', error => stream.destroy(error)).pipe(stream);
  }
}
