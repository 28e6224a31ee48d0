import { ProxyError } from '@internal/periscope-connections';
import { REASON_HEADER } from '@periscope/plugin-periscope-common';
import http, {
  ClientRequest,
  IncomingMessage,
  OutgoingHttpHeaders,
} from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { agentFor, proxyAdvice } from './agentFor';
import { CliError, EXIT } from './CliError';
import { SIGN_IN_REMEDY, SignIn } from './signIn';

/** The silence timeout. Well within it, the backend sends headers or a heartbeat, or gives up on a cluster. */
const SILENCE_MS = 120_000;

interface Call {
  method?: string;
  body?: object;
  /** Disables the silence timeout, for a response that may take any amount of time. */
  isPatient?: boolean;
}

/** Calls Periscope's routes as the user. It avoids fetch, which normalizes paths and ends idle streams. */
export class Portal {
  readonly url: string;
  readonly token: () => Promise<string>;
  readonly agent: http.Agent;
  readonly reasonHeaders: Record<string, string>;
  readonly #client: typeof http | typeof https;

  /** `reason` goes on the audit record of every call. */
  constructor({ url, token }: SignIn, reason?: string) {
    this.reasonHeaders = reason
      ? { [REASON_HEADER]: encodeURIComponent(reason) }
      : {};
    this.url = url;
    this.token = token;
    this.#client = url.startsWith('https:') ? https : http;
    // For plain HTTP, Node's global agent honours HTTP_PROXY and NODE_USE_ENV_PROXY.
    this.agent =
      this.#client === https ? agentFor(new URL(url)) : http.globalAgent;
  }

  /** Starts a request. The caller must write the body and end the request. */
  async open(
    method: string,
    route: string,
    headers: OutgoingHttpHeaders,
  ): Promise<ClientRequest> {
    const url = new URL(`${this.url}/api/periscope/`);
    return this.#client.request(url, {
      agent: this.agent,
      method,
      path: url.pathname + route,
      headers: {
        ...headers,
        ...this.reasonHeaders,
        'user-agent': 'periscope-cli',
        authorization: `Bearer ${await this.token()}`,
      },
    });
  }

  /** Returns the body of a successful response, and throws a `CliError` for any other. */
  async stream(
    route: string,
    { method = 'GET', body, isPatient }: Call = {},
  ): Promise<IncomingMessage> {
    const request = await this.open(
      method,
      route,
      body ? { 'content-type': 'application/json' } : {},
    );
    if (!isPatient) {
      request.once('socket', socket =>
        socket.setTimeout(SILENCE_MS).on('timeout', () => {
          // A paused socket means that this command is not reading, as under a pager.
          if (!socket.isPaused() && !request.destroyed) {
            request.destroy(
              new Error(`nothing came for ${SILENCE_MS / 1000} s`),
            );
          }
        }),
      );
    }
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request
        .on('response', resolve)
        .on('error', error => reject(this.unreachable(error)))
        .end(body && JSON.stringify(body)),
    );
    const status = response.statusCode ?? 502;
    if (status >= 300) {
      throw CliError.ofStatus(
        status,
        this.explain(status, await text(response).catch(() => '')),
      );
    }
    if (response.headers['content-type']?.includes('html')) {
      response.destroy();
      throw this.#notPeriscope();
    }
    return response;
  }

  async json<T>(route: string, call?: Call): Promise<T> {
    const body = await text(await this.stream(route, call)).catch(
      (error: Error) => {
        throw this.unreachable(error);
      },
    );
    try {
      return JSON.parse(body);
    } catch {
      throw this.#notPeriscope();
    }
  }

  async delete(route: string): Promise<void> {
    (await this.stream(route, { method: 'DELETE' })).resume();
  }

  unreachable(error: NodeJS.ErrnoException): CliError {
    if (error instanceof ProxyError) {
      return new CliError(
        EXIT.unavailable,
        `Cannot reach ${this.url}: ${error.message}.`,
      );
    }
    const remedy = /CERT|SIGNATURE/.test(error.code ?? '')
      ? 'If the portal has a private CA, name its certificate file in NODE_EXTRA_CA_CERTS'
      : 'Check the URL, and your network';
    return new CliError(
      EXIT.unavailable,
      `Cannot reach ${this.url}: ${error.message || error.code}. ${remedy}.${proxyAdvice(new URL(this.url), error)}`,
    );
  }

  /** Returns the message of an error response, whether it comes from Backstage, Kubernetes or a proxy. */
  explain(status: number, body: string): string {
    if (status === 401) {
      return `${this.url} does not accept your token, which may have expired. ${SIGN_IN_REMEDY}`;
    }
    let message: unknown;
    try {
      const parsed = JSON.parse(body);
      message = parsed.error?.message ?? parsed.message;
    } catch {
      message = undefined;
    }
    return typeof message === 'string'
      ? message
      : `${this.url} answered ${status}. Check that it is the backend of a portal that has Periscope.`;
  }

  #notPeriscope(): CliError {
    return new CliError(
      EXIT.unavailable,
      `The answer of ${this.url} is not Periscope's. Check that it is the portal's backend, and not a sign-in page.`,
    );
  }
}
