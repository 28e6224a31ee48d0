import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { log, messageOf } from '../log';
import { sayHello } from '../protocol/handshake';
import { dial, HandshakeRejectedError } from './dial';
import { Forwarder } from './Forwarder';
import { Keys, KeySecret } from './KeySecret';
import { Tunnel } from './Tunnel';

const LOOK_MS = 250;
const KEYS_LIFE_MS = 30_000;
const KEYS_WAIT_MS = 2000;
/** A tunnel that ends sooner counts as a failure to connect. */
const SETTLED_MS = 5000;
/** Reaching the same replica this often in a row is no longer bad luck. */
const MANY_REPEATS = 20;

/** The longest pause after each kind of failed attempt. `failed` is short enough to reconnect within 30 seconds. */
const MAX_PAUSE_MS = { failed: 10_000, rejected: 60_000, repeated: 3000 };
type Miss = keyof typeof MAX_PAUSE_MS;

/** Exponential backoff with jitter, so that agents that were disconnected together do not reconnect together. */
export function pauseAfter(miss: Miss, count: number): number {
  const first = miss === 'repeated' ? 50 : 500;
  const pause = Math.min(first * 2 ** (count - 1), MAX_PAUSE_MS[miss]);
  return pause * (0.5 + Math.random() / 2);
}

/** Dials until it holds a tunnel to each of the portal's replicas, under the newest key. */
export class Dialler {
  readonly #instance = randomUUID();
  readonly #tunnels = new Set<Tunnel>();
  readonly #stopping = new AbortController();
  #keys: Keys | undefined;
  #keysReadAt = 0;
  #lastError: string | undefined;
  #shortLived = 0;
  #notBefore = 0;

  constructor(
    private readonly portal: { pluginUrl: string; cluster: string },
    private readonly secret: KeySecret,
    private readonly forwarder: Forwarder,
  ) {}

  /** Whether every replica of the portal can reach the cluster through this agent. */
  get isConnected(): boolean {
    return this.#reachesAll(this.#usable());
  }

  async run(): Promise<void> {
    const { signal } = this.#stopping;
    const misses = new Map<Miss, number>();
    while (!signal.aborted) {
      let pause = LOOK_MS;
      if (this.#reachesAll(this.#underNewestKey())) {
        misses.clear();
        await this.#refreshKeys().catch(() => {});
      } else if (Date.now() >= this.#notBefore) {
        const miss = await this.#dialOnce();
        if (miss) {
          const count = (misses.get(miss) ?? 0) + 1;
          misses.set(miss, count);
          pause = pauseAfter(miss, count);
        }
        if (misses.get('repeated') === MANY_REPEATS && miss === 'repeated') {
          this.#complain(
            "some of the portal's replicas cannot be reached. Check that its load balancer does not keep a client on one",
          );
        }
      }
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves once the open calls have finished. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#tunnels.forEach(tunnel => tunnel.close());
    await Promise.all([...this.#tunnels].map(({ closed }) => closed));
  }

  #usable(): Tunnel[] {
    return [...this.#tunnels].filter(({ takesCalls }) => takesCalls);
  }

  #underNewestKey(): Tunnel[] {
    return this.#usable().filter(({ key }) => key === this.#keys?.wanted);
  }

  #reachesAll(tunnels: Tunnel[]): boolean {
    const held = new Set(tunnels.map(({ replica }) => replica));
    return (
      held.size > 0 &&
      tunnels.every(({ replicas }) => replicas.every(id => held.has(id)))
    );
  }

  /**
   * While the API server is down, uses the last known keys, so that the agent can still report the outage to the
   * portal.
   */
  async #readKeys(maxAgeMs: number): Promise<Keys> {
    const last = this.#keys;
    if (last && Date.now() - this.#keysReadAt < maxAgeMs) {
      return last;
    }
    this.#keysReadAt = Date.now();
    const reading = this.secret.read().then(keys => (this.#keys = keys));
    // A server that hangs must not hold up a new tunnel.
    return last
      ? Promise.race([reading.catch(() => last), sleep(KEYS_WAIT_MS, last)])
      : reading;
  }

  /** Another replica may have rotated the key, or this one failed to note that the portal has taken it. */
  async #refreshKeys(): Promise<void> {
    if (Date.now() - this.#keysReadAt >= KEYS_LIFE_MS) {
      const keys = await this.#readKeys(0);
      if (keys.next && this.#underNewestKey().length > 0) {
        this.#keys = await this.secret.adopt(keys.wanted);
      }
    }
  }

  async #dialOnce(): Promise<Miss | undefined> {
    const { pluginUrl, cluster } = this.portal;
    try {
      const keys = await this.#readKeys(2000);
      const agent = { cluster, instance: this.#instance, token: keys.token };
      const tunnel = await dial(pluginUrl, {
        answer: ({ replica, nonce }) =>
          this.#underNewestKey().some(held => held.replica === replica)
            ? undefined
            : sayHello(nonce, agent, keys),
        open: (...opened) => this.#hold(new Tunnel(...opened, this.forwarder)),
      });
      if (tunnel && keys.next) {
        this.#keys = await this.secret.adopt(tunnel.key);
      }
      return tunnel ? undefined : 'repeated';
    } catch (error) {
      this.#complain(messageOf(error));
      return error instanceof HandshakeRejectedError ? 'rejected' : 'failed';
    }
  }

  #hold(tunnel: Tunnel): Tunnel {
    const { replica } = tunnel;
    log('info', `Connected to the portal's replica ${replica}`);
    this.#lastError = undefined;
    this.#tunnels.add(tunnel);
    const openedAt = Date.now();
    tunnel.closed.then(cause => {
      this.#shortLived =
        Date.now() - openedAt < SETTLED_MS ? this.#shortLived + 1 : 0;
      this.#notBefore = Date.now() + pauseAfter('failed', this.#shortLived + 1);
      this.#tunnels.delete(tunnel);
      log('info', `The tunnel to the replica ${replica} has ended: ${cause}`);
    });
    return tunnel;
  }

  #complain(message: string): void {
    if (message !== this.#lastError) {
      this.#lastError = message;
      log('warn', `Cannot connect to ${this.portal.pluginUrl}: ${message}`);
    }
  }
}
