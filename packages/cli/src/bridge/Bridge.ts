import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import { createServer, Server } from 'node:https';
import { AddressInfo } from 'node:net';
import { Duplex, pipeline } from 'node:stream';
import { Portal } from '../Portal';
import { FailureStatus } from './FailureStatus';
import { forwardUpgrade } from './forwardUpgrade';
import { selfSigned } from './selfSigned';

const LOOPBACK = '127.0.0.1';
const REQUEST_HEADERS = [
  'accept',
  'accept-encoding',
  'content-type',
  'content-length',
  'transfer-encoding',
];
const ANSWER_HEADERS = [
  'audit-id',
  'content-encoding',
  'content-length',
  'content-type',
  'retry-after',
  'warning',
];
const FALLBACK_WINDOW_MS = 10_000;

/** Looks like an API server to a client on this machine that has its token, and passes each call to the portal. */
export class Bridge {
  static async start(portal: Portal, cluster: string): Promise<Bridge> {
    const identity = await selfSigned(LOOPBACK);
    const server = createServer(identity);
    const bridge = new Bridge(portal, cluster, server, identity.cert);
    await once(server.listen(0, LOOPBACK), 'listening');
    return bridge;
  }

  readonly #token = randomBytes(32).toString('base64url');
  readonly #sockets = new Set<Duplex>();
  /** Recent upgrade failures by URL. After one, kubectl retries with SPDY and shows only the second response. */
  readonly #recentFailures = new Map<string | undefined, FailureStatus>();

  private constructor(
    private readonly portal: Portal,
    private readonly cluster: string,
    private readonly server: Server,
    private readonly cert: string,
  ) {
    // Closing an idle connection could race with an incoming write, which a client would not retry.
    server.keepAliveTimeout = 0;
    server.on('connection', socket => {
      this.#sockets.add(
        socket.once('close', () => this.#sockets.delete(socket)),
      );
    });
    server.on('request', (request, response) =>
      this.#request(request, response).catch(error =>
        FailureStatus.of(error).answer(response),
      ),
    );
    server.on(
      'upgrade',
      (request, socket, head) => void this.#upgrade(request, socket, head),
    );
  }

  kubeconfig(namespace: string | undefined): string {
    const { port } = this.server.address() as AddressInfo;
    const name = this.cluster;
    const cluster = {
      server: `https://${LOOPBACK}:${port}`,
      'certificate-authority-data': btoa(this.cert),
    };
    return JSON.stringify({
      apiVersion: 'v1',
      kind: 'Config',
      clusters: [{ name, cluster }],
      users: [{ name: 'periscope', user: { token: this.#token } }],
      contexts: [
        { name, context: { cluster: name, user: 'periscope', namespace } },
      ],
      'current-context': name,
    });
  }

  stop(): void {
    this.server.close();
    this.#sockets.forEach(socket => socket.destroy());
  }

  #checkRequest({ headers, url }: IncomingMessage): FailureStatus | undefined {
    const digest = (text = ''): Buffer => hash('sha256', text, 'buffer');
    if (
      !timingSafeEqual(
        digest(headers.authorization),
        digest(`Bearer ${this.#token}`),
      )
    ) {
      return new FailureStatus(
        401,
        'Use the kubeconfig that periscope run names in KUBECONFIG.',
      );
    }
    // The portal would ignore impersonation headers, and its response would be mistaken for another user's.
    if (Object.keys(headers).some(name => name.startsWith('impersonate-'))) {
      return new FailureStatus(
        403,
        'Periscope calls the cluster as you, and nobody else. Leave out --as and --as-group.',
      );
    }
    return url?.startsWith('/')
      ? undefined
      : new FailureStatus(400, 'The request line must have a path.');
  }

  async #request(
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const failure = this.#checkRequest(request);
    if (failure) {
      failure.answer(response);
      return;
    }
    const outgoing = await this.portal.open(
      request.method ?? 'GET',
      `clusters/${encodeURIComponent(this.cluster)}/proxy${request.url}`,
      pick(request, REQUEST_HEADERS),
    );
    outgoing.on('error', error => {
      if (!response.headersSent) {
        FailureStatus.of(this.portal.unreachable(error)).answer(response);
      }
    });
    outgoing.once('response', answer => {
      if (answer.statusCode === 401 && !answer.headers['audit-id']) {
        answer.resume();
        new FailureStatus(401, this.portal.explain(401, '')).answer(response);
        return;
      }
      response
        .writeHead(answer.statusCode ?? 502, pick(answer, ANSWER_HEADERS))
        .flushHeaders();
      pipeline(answer, response, () => {});
    });
    if (request.socket.destroyed) {
      outgoing.destroy();
      return;
    }
    response.once(
      'close',
      () => response.writableFinished || outgoing.destroy(),
    );
    request.pipe(outgoing);
  }

  async #upgrade(
    request: IncomingMessage,
    socket: Duplex,
    head: Buffer,
  ): Promise<void> {
    socket.on('error', () => socket.destroy());
    const failure = this.#checkRequest(request) ?? this.#checkProtocol(request);
    if (failure) {
      failure.answerUpgrade(socket);
      return;
    }
    const upgradeFailure = await forwardUpgrade(this.portal, this.cluster, {
      request,
      socket,
      head,
    }).catch(FailureStatus.of);
    if (upgradeFailure) {
      this.#recentFailures.set(request.url, upgradeFailure);
      setTimeout(
        () => this.#recentFailures.delete(request.url),
        FALLBACK_WINDOW_MS,
      ).unref();
      upgradeFailure.answerUpgrade(socket);
    }
  }

  #checkProtocol({ headers, url }: IncomingMessage): FailureStatus | undefined {
    if (headers.upgrade?.toLowerCase() === 'websocket') {
      return undefined;
    }
    return (
      this.#recentFailures.get(url) ??
      new FailureStatus(
        400,
        'Periscope carries exec, attach and port-forward over WebSockets, and this client asked for SPDY. Use kubectl 1.31 or later.',
      )
    );
  }
}

function pick(
  { headersDistinct }: IncomingMessage,
  names: string[],
): Record<string, string[] | undefined> {
  return Object.fromEntries(
    Object.entries(headersDistinct).filter(([name]) => names.includes(name)),
  );
}
