import { Link, SESSION_OPTIONS, WINDOW_BYTES } from '@periscope/agent';
import {
  ClientHttp2Session,
  ClientHttp2Stream,
  connect,
  OutgoingHttpHeaders,
} from 'node:http2';
import { WebSocket } from 'ws';
import { AdmittedAgent, HeldTunnel } from '../../AgentTunnels';

/** How long a tunnel under a rotated key may go on, for the shells that it carries. */
const MAX_RETIREMENT_MS = 60 * 60_000;
const AILING_MS = 10_000;
/** HTTP/2 has 2^31 numbers for a connection's calls. */
const LAST_STREAM_ID = 2_000_000_000;

/** The portal's end of one tunnel. The agent dialled, but the portal is the HTTP/2 client. */
export class Tunnel implements HeldTunnel {
  openCalls = 0;
  isRetired = false;
  /** When its agent last got no answer from the API server. */
  faultAt = 0;
  readonly #link: Link;
  readonly #session: ClientHttp2Session;
  #retirement: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: WebSocket,
    readonly agent: AdmittedAgent,
    onClose: (cause: string) => void,
  ) {
    const link = new Link(socket);
    const session = connect('http://kubernetes', {
      ...SESSION_OPTIONS,
      createConnection: () => link,
    });
    session
      .on('error', error => link.destroy(error))
      .on('close', () => link.destroy())
      .once(
        'connect',
        () => session.destroyed || session.setLocalWindowSize(WINDOW_BYTES),
      );
    link.once('close', () => {
      clearTimeout(this.#retirement);
      session.destroy(new Error());
      onClose(link.errored?.message ?? 'it was closed');
    });
    this.#link = link;
    this.#session = session;
  }

  get heardAt(): number {
    return this.#link.heardAt;
  }

  /** A failing tunnel has the fewest open calls, and would otherwise be given every new call. */
  get isAiling(): boolean {
    return this.#link.isQuiet || Date.now() - this.faultAt < AILING_MS;
  }

  /** An agent that is stopping lets its calls finish, and takes no more. */
  get takesCalls(): boolean {
    return !(
      this.#session.closed ||
      this.#session.destroyed ||
      this.#link.destroyed
    );
  }

  open(headers: OutgoingHttpHeaders, hasBody: boolean): ClientHttp2Stream {
    const stream = this.#session.request(headers, { endStream: !hasBody });
    this.openCalls++;
    stream.on('error', () => {}).once('close', () => this.openCalls--);
    if ((stream.id ?? 0) > LAST_STREAM_ID) {
      this.close();
    }
    return stream;
  }

  tell(message: object): void {
    this.socket.send(JSON.stringify(message), () => {});
  }

  retire(): void {
    this.isRetired = true;
    this.#retirement ??= setTimeout(
      () => this.cut(),
      MAX_RETIREMENT_MS,
    ).unref();
  }

  /** Takes no new call, and ends once the open ones have. */
  close(): void {
    this.#session.close();
  }

  cut(): void {
    this.#link.destroy(new Error('the portal cut it'));
  }
}
