import { LIVE_PROTOCOL, LiveMessage } from '@periscope/plugin-periscope-common';
import { Demo } from '@periscope/sandbox';
import { EventEmitter, once } from 'node:events';
import { WebSocket } from 'ws';
import { PeerBackend } from '../peer/PeerBackend';
import { SERVICE } from './wishlist';

/** What the official plugin's tab does by default. */
const POLL_INTERVAL_MS = 10_000;
const DEADLINE_MS = 60_000;

interface OfficialAnswer {
  items: Array<{
    errors: unknown[];
    podMetrics: unknown[];
    resources: Array<{
      type: string;
      resources: Array<{ metadata: { name: string } }>;
    }>;
  }>;
}

/** Asks a backend for the service what its browser tab would, and notes what arrives. */
export abstract class Page {
  /** When each pod was first seen, by `performance.now()`. */
  readonly podsSeenAt = new Map<string, number>();
  measuredPods = 0;
  /** Periscope has said what the problems are, if any. */
  isChecked = false;
  /** Uncompressed, and without headers. */
  bytes = 0;
  #failure: unknown;
  readonly #events = new EventEmitter();

  /** Rejects if anything has gone wrong since the page was opened. */
  async until(test: (page: Page) => boolean): Promise<void> {
    const signal = AbortSignal.timeout(DEADLINE_MS);
    while (!this.#failure && !test(this)) {
      await once(this.#events, 'change', { signal });
    }
    if (this.#failure) {
      throw this.#failure;
    }
  }

  abstract close(): void;

  protected note(bytes: number, pods: string[], measuredPods?: number): void {
    const now = performance.now();
    pods.forEach(name =>
      this.podsSeenAt.set(name, this.podsSeenAt.get(name) ?? now),
    );
    this.bytes += bytes;
    this.measuredPods = measuredPods ?? this.measuredPods;
    this.#events.emit('change');
  }

  protected fail(error: unknown): void {
    this.#failure ??= error;
    this.#events.emit('change');
  }
}

export class PeriscopePage extends Page {
  readonly #socket: WebSocket;

  constructor(demo: Demo, token: string, entityRef = SERVICE) {
    super();
    this.#socket = new WebSocket(
      `ws://127.0.0.1:${demo.port}/api/periscope/live`,
      [LIVE_PROTOCOL, token],
    )
      .on('open', () =>
        this.#socket.send(
          JSON.stringify({ type: 'workloads', id: 1, entityRef }),
        ),
      )
      .on('message', (data: Buffer) => this.#receive(data))
      .on('error', error => this.fail(error))
      .on('close', code =>
        this.fail(new Error(`Periscope closed a socket with ${code}`)),
      );
  }

  close(): void {
    this.#socket.close();
  }

  #receive(data: Buffer): void {
    const message: LiveMessage = JSON.parse(String(data));
    const { cluster, usage } =
      message.type === 'cluster'
        ? message
        : { cluster: undefined, usage: undefined };
    if (message.type === 'error' || (cluster && cluster.status !== 'ok')) {
      this.fail(new Error(`Periscope sent ${data}`));
    }
    this.isChecked ||= cluster?.problems !== undefined;
    const pods = cluster?.items.filter(({ kind }) => kind === 'Pod') ?? [];
    this.note(
      data.length,
      pods.map(({ name }) => name),
      usage && Object.keys(usage).length,
    );
  }
}

export class OfficialPage extends Page {
  readonly #timer: NodeJS.Timeout;

  constructor(peer: PeerBackend, token: string) {
    super();
    const poll = (): void =>
      void this.#load(peer, token).catch(error => this.fail(error));
    this.#timer = setInterval(poll, POLL_INTERVAL_MS);
    poll();
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #load(peer: PeerBackend, token: string): Promise<void> {
    const entity = { kind: 'Component', metadata: { name: SERVICE } };
    const text = await peer.call(token, `kubernetes/services/${SERVICE}`, {
      entity,
      auth: {},
    });
    const [{ errors, resources, podMetrics }] = (
      JSON.parse(text) as OfficialAnswer
    ).items;
    if (errors.length > 0) {
      throw new Error(`The official plugin sent ${JSON.stringify(errors)}`);
    }
    const pods = resources.find(({ type }) => type === 'pods')?.resources ?? [];
    this.note(
      Buffer.byteLength(text),
      pods.map(({ metadata }) => metadata.name),
      podMetrics.length,
    );
  }
}
