import { DiscoveryApi, IdentityApi } from '@backstage/frontend-plugin-api';
import {
  SHELL_CHANNELS,
  SHELL_HEARTBEAT_MS,
  ShellMessage,
  ShellRequest,
} from '@periscope/plugin-periscope-common';
import type { Terminal } from '@xterm/xterm';
import { openSocket } from '../../api/openSocket';

const PROTOCOLS = ['v5.channel.k8s.io', 'v4.channel.k8s.io'];
const INPUT_BYTES_A_MESSAGE = 32 * 1024;
/** Output that the terminal has yet to draw. */
const PAUSE_AT_BYTES = 512 * 1024;
const MAX_SILENCE_MS = 4 * SHELL_HEARTBEAT_MS;
/** Container runtimes say it on the status channel, or print it and exit. */
const NO_PROGRAM =
  /executable file .{0,40}not found|exec: .{0,80}no such file or directory/i;
const REMEMBERED_LENGTH = 2000;

export interface ShellTarget {
  cluster: string;
  namespace: string;
  pod: string;
  container: string;
  reason?: string;
}

export type ShellEnd =
  | { how: 'lost' | 'no-program' }
  | { how: 'exited'; exitCode: number }
  | { how: 'not-opened' | 'closed'; message: string };

export interface ShellListener {
  onOpen(isRecorded: boolean): void;
  /** Undefined once the shell is in use again. */
  onIdle(warning: string | undefined): void;
}

/** One program in a container, joined to a terminal. */
export class ShellConnection {
  #socket: WebSocket | undefined;
  #isOpen = false;
  #hasTyped = false;
  #undrawnBytes = 0;
  #isPaused = false;
  #firstOutput = '';
  #status = '';

  constructor(
    private readonly apis: { discovery: DiscoveryApi; identity: IdentityApi },
    private readonly terminal: Terminal,
    private readonly listener: ShellListener,
  ) {}

  /** Resolves when it has ended. */
  async run(
    target: ShellTarget,
    program: string,
    signal: AbortSignal,
  ): Promise<ShellEnd> {
    const baseUrl = await this.apis.discovery.getBaseUrl('periscope');
    const { token = '' } = await this.apis.identity.getCredentials();
    signal.throwIfAborted();
    const socket = openSocket(
      `${baseUrl}/upgrade?${queryOf(target, program)}`,
      [...PROTOCOLS, token],
    );
    socket.binaryType = 'arraybuffer';
    this.#socket = socket;

    const { terminal } = this;
    const subscriptions = [
      terminal.onData(text => this.#type(new TextEncoder().encode(text))),
      terminal.onBinary(text =>
        this.#type(Uint8Array.from(text, byte => byte.charCodeAt(0))),
      ),
      terminal.onResize(() => this.#resize()),
    ];
    let silence: number | undefined;
    try {
      return await new Promise(resolve => {
        const lost = (): void => resolve({ how: 'lost' });
        signal.addEventListener('abort', lost);
        socket.onclose = socket.onerror = lost;
        socket.onmessage = ({ data }) => {
          window.clearTimeout(silence);
          silence = window.setTimeout(lost, MAX_SILENCE_MS);
          const end =
            typeof data === 'string'
              ? this.#control(JSON.parse(data))
              : this.#receive(new Uint8Array(data));
          if (end) {
            resolve(end);
          }
        };
      });
    } finally {
      window.clearTimeout(silence);
      subscriptions.forEach(subscription => subscription.dispose());
      socket.onmessage = null;
      socket.close();
    }
  }

  keepOpen(): void {
    this.#request({ type: 'active' });
    this.listener.onIdle(undefined);
  }

  #control(message: ShellMessage): ShellEnd | undefined {
    switch (message.type) {
      case 'opened':
        this.#isOpen = true;
        this.#resize();
        this.listener.onOpen(message.recorded);
        return undefined;
      case 'heartbeat':
        // On the server's beat, since a browser slows the timers of a page in the background.
        this.apis.identity.getCredentials().then(
          ({ token }) => token && this.#request({ type: 'token', token }),
          () => {},
        );
        return undefined;
      case 'idle':
        this.listener.onIdle(message.message);
        return undefined;
      case 'refused':
        return { how: 'not-opened', message: message.message };
      case 'closed':
        return this.#endOf(message);
      default:
        return undefined;
    }
  }

  #endOf({
    ended,
    exitCode,
    message,
  }: ShellMessage & { type: 'closed' }): ShellEnd {
    if (
      exitCode !== 0 &&
      !this.#hasTyped &&
      NO_PROGRAM.test(this.#status + this.#firstOutput)
    ) {
      return { how: 'no-program' };
    }
    if (exitCode !== undefined) {
      return { how: 'exited', exitCode };
    }
    const cause = ended === 'failed' && messageOfStatus(this.#status);
    return {
      how: 'closed',
      message: cause
        ? `${message}: ${cause}`
        : message.replace(/(?<![.!?])$/, '.'),
    };
  }

  #receive(data: Uint8Array): undefined {
    const bytes = data.subarray(1);
    if (data[0] === SHELL_CHANNELS.status) {
      this.#status += new TextDecoder().decode(bytes);
      return;
    }
    if (this.#firstOutput.length < REMEMBERED_LENGTH) {
      this.#firstOutput += new TextDecoder().decode(
        bytes.subarray(0, REMEMBERED_LENGTH),
      );
    }
    this.listener.onIdle(undefined);
    this.#countUndrawn(bytes.length);
    this.terminal.write(bytes, () => this.#countUndrawn(-bytes.length));
  }

  #countUndrawn(change: number): void {
    this.#undrawnBytes += change;
    const isBehind =
      this.#undrawnBytes >
      (this.#isPaused ? PAUSE_AT_BYTES / 4 : PAUSE_AT_BYTES);
    if (isBehind !== this.#isPaused) {
      this.#isPaused = isBehind;
      this.#request({ type: isBehind ? 'pause' : 'resume' });
    }
  }

  #type(bytes: Uint8Array): void {
    this.#hasTyped ||= this.#firstOutput !== '';
    this.listener.onIdle(undefined);
    for (let start = 0; start < bytes.length; start += INPUT_BYTES_A_MESSAGE) {
      this.#write(
        SHELL_CHANNELS.stdin,
        bytes.subarray(start, start + INPUT_BYTES_A_MESSAGE),
      );
    }
  }

  #resize(): void {
    const { cols, rows } = this.terminal;
    this.#write(
      SHELL_CHANNELS.resize,
      new TextEncoder().encode(JSON.stringify({ Width: cols, Height: rows })),
    );
  }

  #write(channel: number, bytes: Uint8Array): void {
    const message = new Uint8Array(bytes.length + 1);
    message[0] = channel;
    message.set(bytes, 1);
    this.#send(message);
  }

  #request(request: ShellRequest): void {
    this.#send(JSON.stringify(request));
  }

  #send(data: string | Uint8Array): void {
    if (this.#isOpen && this.#socket?.readyState === WebSocket.OPEN) {
      this.#socket.send(data);
    }
  }
}

function queryOf(
  { cluster, namespace, pod, container, reason }: ShellTarget,
  command: string,
): URLSearchParams {
  const options = new URLSearchParams({
    container,
    command,
    stdin: 'true',
    stdout: 'true',
    tty: 'true',
  });
  const path = `/api/v1/namespaces/${encodeURIComponent(namespace)}/pods/${encodeURIComponent(pod)}/exec?${options}`;
  return new URLSearchParams({
    cluster,
    path,
    control: 'true',
    ...(reason && { reason }),
  });
}

function messageOfStatus(json: string): string | undefined {
  try {
    return JSON.parse(json).message;
  } catch {
    return undefined;
  }
}
