import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { RawData, WebSocket } from 'ws';
import {
  AGENT_PATH,
  challenge,
  Challenge,
  CLOSE_CODES,
  Hello,
  readMessage,
  welcome,
  Welcome,
} from '../protocol/handshake';
import { LINK_OPTIONS } from '../protocol/Link';

const HANDSHAKE_DEADLINE_MS = 8000;
/** The chart's `portalCa` may be an intermediate CA, without its root. */
const TRUST = { allowPartialTrustChain: true };

export class HandshakeRejectedError extends Error {
  constructor() {
    super(
      "the portal rejected this agent. Its audit history has the reason. If the token is spent or the key revoked, mint a new token on the portal's Periscope page",
    );
  }
}

export interface Handshake<T> {
  /** Undefined to hang up: the agent has a tunnel to that replica already. */
  answer(challenge: Challenge): Hello | undefined;
  /** Called before any further message is read. */
  open(socket: WebSocket, replica: string, welcome: Welcome): T;
}

/** Opens one WebSocket to whichever replica the portal's address leads to. Redirects are not followed. */
export function dial<T>(
  pluginUrl: string,
  handshake: Handshake<T>,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const proxy = getProxyForUrl(pluginUrl);
    const late = new AbortController();
    const socket = new WebSocket(pluginUrl + AGENT_PATH, {
      ...LINK_OPTIONS,
      agent: proxy
        ? new HttpsProxyAgent(proxy, { signal: late.signal })
        : undefined,
      ...TRUST,
      // Set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
      rejectUnauthorized: true,
    });
    const deadline = setTimeout(
      () => fail(new Error('it did not answer in time')),
      HANDSHAKE_DEADLINE_MS,
    );
    function fail(error: Error): void {
      reject(error);
      clearTimeout(deadline);
      socket.terminate();
      late.abort();
    }
    const unexpected = (): void =>
      fail(new Error("it does not answer as Periscope's backend does"));

    const onWelcome = (replica: string, data: RawData): void => {
      const message = readMessage(welcome, data);
      if (!message) {
        unexpected();
        return;
      }
      clearTimeout(deadline);
      resolve(handshake.open(socket, replica, message));
    };
    socket.on('error', reject).once('close', code => {
      clearTimeout(deadline);
      reject(
        code === CLOSE_CODES.refused
          ? new HandshakeRejectedError()
          : new Error(`it closed the connection (${code})`),
      );
    });
    socket.once('message', first => {
      const message = readMessage(challenge, first);
      if (!message) {
        unexpected();
        return;
      }
      const hello = handshake.answer(message);
      if (hello) {
        socket.once('message', data => onWelcome(message.replica, data));
        socket.send(JSON.stringify(hello));
      } else {
        socket.close(1000);
        resolve(undefined);
      }
    });
  });
}
