import { once } from 'node:events';
import { connect as netConnect, isIP, Socket } from 'node:net';
import tls, { SecureContext } from 'node:tls';
import { CONNECT_TIMEOUT_MS } from '../whenConnected';
import { httpHandshake, Login, socksHandshake } from './handshakes';
import { HandshakeError, ProxyError } from './ProxyError';

const DEFAULT_PORTS: Record<string, number | undefined> = {
  'http:': 80,
  'https:': 443,
  'socks5:': 1080,
  'socks5h:': 1080,
};

/** Throws for a URL that names no proxy. The error never quotes it, since it may have a password. */
export function parseProxyUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped "/", "?" or "#" in a password would turn the user name into the host.
  if (
    !url?.hostname ||
    !DEFAULT_PORTS[url.protocol] ||
    (url.pathname + url.search + url.hash).includes('@')
  ) {
    throw new Error(
      'expected an http://, https:// or socks5:// URL, with any password percent-encoded',
    );
  }
  return url;
}

/** A proxy that carries TLS connections, and so sees neither a credential nor a call. */
export class ForwardProxy {
  readonly #url: URL;
  readonly #ca: string | Buffer | undefined;
  #trust: SecureContext | undefined;

  constructor(
    url: string,
    /** The setting that names the proxy, for errors. */
    readonly source: string,
    /** Trusted for an https:// proxy, beside Node's own CA certificates. */
    ca?: string | Buffer,
  ) {
    try {
      this.#url = parseProxyUrl(url);
    } catch (error) {
      throw new ProxyError(
        `the proxy in ${source} is malformed`,
        `Correct it: ${(error as Error).message}`,
      );
    }
    this.#ca = ca;
  }

  /** A connection to the server, on which TLS has yet to begin. Throws a `ProxyError`. */
  async connect(host: string, port: number): Promise<Socket> {
    const { protocol } = this.#url;
    const socket = this.#dial().on('error', () => {});
    const timer = setTimeout(
      () => socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })),
      CONNECT_TIMEOUT_MS,
    );
    try {
      // Nothing is written before the proxy's certificate is verified, since the password comes first.
      await once(socket, protocol === 'https:' ? 'secureConnect' : 'connect');
      socket.setNoDelay().setKeepAlive(true, 15_000);
      await (protocol.startsWith('socks') ? socksHandshake : httpHandshake)(
        socket,
        { host: withoutBrackets(host), port },
        this.#login(),
      );
      return socket;
    } catch (error) {
      const cause = socket.errored ?? (error as Error);
      socket.destroy();
      throw this.#explain(cause);
    } finally {
      clearTimeout(timer);
    }
  }

  #dial(): Socket {
    const { protocol, hostname } = this.#url;
    const host = withoutBrackets(hostname);
    const port = Number(this.#url.port || DEFAULT_PORTS[protocol]);
    if (protocol !== 'https:') {
      return netConnect({ host, port });
    }
    this.#trust ??= tls.createSecureContext({
      // Node 22.14 and earlier cannot list the certificates of NODE_EXTRA_CA_CERTS.
      ca: this.#ca && [
        ...(tls.getCACertificates?.() ?? tls.rootCertificates),
        this.#ca,
      ],
      allowPartialTrustChain: true,
    });
    return tls.connect({
      host,
      port,
      servername: isIP(host) ? undefined : host,
      secureContext: this.#trust,
      // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
      rejectUnauthorized: true,
    });
  }

  #login(): Login | undefined {
    const { username, password } = this.#url;
    return username || password
      ? { user: percentDecode(username), password: percentDecode(password) }
      : undefined;
  }

  #explain(error: NodeJS.ErrnoException): ProxyError {
    const proxy = `the proxy in ${this.source}`;
    const checkUrl = "Check the proxy's URL, and that the proxy is up";
    if (error instanceof HandshakeError) {
      const remedies = {
        credentials: "Check the user name and password in the proxy's URL",
        destination:
          'Check that the proxy allows that host and port, or bypass the proxy',
        protocol: checkUrl,
      };
      return new ProxyError(
        `${proxy} ${error.message}`,
        remedies[error.concerns],
      );
    }
    const code = error.code ?? error.name;
    if (/CERT|SIGNATURE/.test(code)) {
      return new ProxyError(
        `the TLS certificate of ${proxy} is not trusted (${code})`,
        "Name the proxy's CA certificate in NODE_EXTRA_CA_CERTS",
      );
    }
    return code === 'ETIMEDOUT'
      ? new ProxyError(
          `${proxy} did not connect to it in time`,
          'Check that the proxy is up and can reach that host, or bypass the proxy',
        )
      : new ProxyError(`the connection to ${proxy} failed (${code})`, checkUrl);
  }
}

export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

/** Unlike `decodeURIComponent`, this takes any bytes, and a lone percent sign. A URL's parts are ASCII. */
function percentDecode(text: string): Buffer {
  return Buffer.from(
    text.replace(/%([\da-f]{2})/gi, (_, hex) =>
      String.fromCharCode(parseInt(hex, 16)),
    ),
    'latin1',
  );
}
