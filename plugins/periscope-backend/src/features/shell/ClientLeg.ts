import {
  SHELL_CHANNELS,
  ShellMessage,
  ShellRequest,
} from '@periscope/plugin-periscope-common';
import { WebSocket } from 'ws';
import { z } from 'zod';

const MAX_SILENCE_MS = 50_000;
/** How long a slow client gets to read the last of the output. */
const DRAIN_DEADLINE_MS = 5 * 60_000;

const shellRequest: z.ZodType<ShellRequest> = z.union([
  z.object({ type: z.literal('token'), token: z.string().max(64 * 1024) }),
  z.object({ type: z.enum(['pause', 'resume', 'active']) }),
]);

/** The socket to a browser, to the periscope command, or to a plain Kubernetes client that knows no control messages. */
export class ClientLeg {
  #heardAt = Date.now();

  constructor(
    readonly socket: WebSocket,
    readonly hasControl: boolean,
  ) {
    socket.on('error', () => socket.terminate());
    for (const event of ['message', 'ping', 'pong']) {
      socket.on(event, () => (this.#heardAt = Date.now()));
    }
  }

  /** Undefined for a malformed one. */
  static parseRequest(data: Buffer): ShellRequest | undefined {
    try {
      return shellRequest.parse(JSON.parse(String(data)));
    } catch {
      return undefined;
    }
  }

  tell(message: ShellMessage): void {
    if (this.hasControl) {
      this.socket.send(JSON.stringify(message));
    }
  }

  write(channel: keyof typeof SHELL_CHANNELS, text: string): void {
    this.socket.send(
      Buffer.concat([Buffer.of(SHELL_CHANNELS[channel]), Buffer.from(text)]),
    );
  }

  /** Keeps proxies from closing a quiet socket, and drops a client that has vanished. */
  beat(): void {
    const { socket } = this;
    if (socket.isPaused) {
      // The client's pings are not being read, and kubectl gives up after a minute without a pong.
      socket.pong();
    }
    if (socket.isPaused || socket.bufferedAmount > 0) {
      // Under back-pressure, silence does not mean that the client is gone.
      this.#heardAt = Date.now();
    }
    if (Date.now() - this.#heardAt > MAX_SILENCE_MS) {
      socket.terminate();
    } else {
      socket.ping();
      this.tell({ type: 'heartbeat' });
    }
  }

  /** Closes only after all output has been sent, since ws allows little time for a closing handshake. */
  close(code: number): void {
    const { socket } = this;
    if (socket.readyState !== WebSocket.OPEN) {
      return;
    }
    const late = setTimeout(
      () => socket.terminate(),
      DRAIN_DEADLINE_MS,
    ).unref();
    socket.once('close', () => clearTimeout(late));
    socket.resume();
    socket.ping(undefined, undefined, () => socket.close(code));
  }
}
