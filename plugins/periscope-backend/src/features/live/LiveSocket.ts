import {
  LIVE_HEARTBEAT_MS,
  LiveMessage,
} from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { Caller } from '../../core/identity/Callers';
import { lockedError } from '../../core/identity/denials';
import {
  LiveSubscription,
  LiveTopics,
} from '../../core/identity/LiveSubscription';
import { statusOf } from '../../core/util/HttpError';

export const MAX_SUBSCRIPTIONS_PER_USER = 200;
/** Changes that come within this of a message share the next one. */
const COALESCE_MS = 100;
/** Each message makes both ends go through the whole listing, so long ones get fewer. */
const COALESCE_MS_PER_ITEM = 0.1;
const MAX_COALESCE_MS = 1000;

const renewal = z.object({ type: z.literal('token'), token: z.string() });
const addressed = z.looseObject({ type: z.string(), id: z.number().int() });

interface SocketOptions {
  topics: LiveTopics;
  signIn(token: string): Promise<Caller>;
  /** How many subscriptions the user has, on all their sockets. */
  subscriptionCount(): number;
  /** Counts a message against the user's rate, on all their sockets. */
  mayReceive(): boolean;
}

/** One page's connection. No message is built while another is being sent, so a slow client costs no buffer. */
export class LiveSocket {
  readonly #subscriptions = new Map<number, LiveSubscription>();
  #isBusy = false;
  #isWanted = false;
  #unansweredPing: string | undefined;

  constructor(
    private readonly socket: WebSocket,
    private caller: Caller,
    private token: string,
    private readonly options: SocketOptions,
  ) {
    const beat = setInterval(() => void this.#recheck(), LIVE_HEARTBEAT_MS);
    // Only the answer to the last ping shows that the client reads.
    socket.on('pong', data => {
      if (String(data) === this.#unansweredPing) {
        this.#unansweredPing = undefined;
      }
    });
    // Each view is told of the denial first, so that its page can say why.
    const stopWatching = caller.whenLocked(lock => {
      const { message } = lockedError(lock);
      for (const id of this.#subscriptions.keys()) {
        void this.#send({ type: 'error', id, status: 403, message });
      }
      this.close(4403, 'Your access is locked');
    });
    socket.on('error', () => socket.terminate());
    socket.on('message', data => this.#receive(String(data)));
    socket.once('close', () => {
      stopWatching();
      clearInterval(beat);
      this.#dropAll();
    });
  }

  get size(): number {
    return this.#subscriptions.size;
  }

  close(code: number, reason: string): void {
    // At once, since the closing handshake waits for the client.
    this.#dropAll();
    this.socket.close(code, reason);
  }

  #dropAll(): void {
    this.#subscriptions.forEach(subscription => subscription.close());
    this.#subscriptions.clear();
  }

  #receive(text: string): void {
    if (!this.options.mayReceive()) {
      this.close(4429, 'You have sent too many messages');
      return;
    }
    try {
      this.#obey(JSON.parse(text));
    } catch {
      const types = Object.keys(this.options.topics).join(', ');
      this.close(
        1008,
        `Expected JSON with a type of ${types}, unsubscribe or token`,
      );
    }
  }

  #obey(request: unknown): void {
    const token = renewal.safeParse(request).data?.token;
    if (token !== undefined) {
      this.token = token;
      return;
    }
    const { type, id, ...rest } = addressed.parse(request);
    this.#subscriptions.get(id)?.close();
    this.#subscriptions.delete(id);
    if (type !== 'unsubscribe' && this.socket.readyState === WebSocket.OPEN) {
      this.#subscribe(id, type, rest);
    }
  }

  #subscribe(key: number, type: string, request: object): void {
    const { topics } = this.options;
    if (!Object.hasOwn(topics, type)) {
      throw new Error('No such topic');
    }
    if (this.options.subscriptionCount() >= MAX_SUBSCRIPTIONS_PER_USER) {
      const message = `You already have ${MAX_SUBSCRIPTIONS_PER_USER} live views open. Close some pages.`;
      // Error replies are the only messages that a client can cause to queue up.
      if (this.socket.bufferedAmount > 1024 * 1024) {
        this.socket.terminate();
      }
      void this.#send({ type: 'error', id: key, status: 429, message });
      return;
    }
    const subscription = topics[type](request, {
      id: key,
      caller: () => this.caller,
      onChange: () => void this.#flush(),
    });
    this.#subscriptions.set(key, subscription);
    void subscription.check();
  }

  async #recheck(): Promise<void> {
    if (this.#unansweredPing) {
      this.socket.terminate();
      return;
    }
    this.#unansweredPing = randomUUID();
    this.socket.ping(this.#unansweredPing);
    // A page cannot see pings.
    void this.#send({ type: 'heartbeat' });
    await this.renew();
  }

  /** Asks again who the user is, and has each subscription follow that. */
  async renew(): Promise<void> {
    try {
      const caller = await this.options.signIn(this.token);
      if (caller.user.ref !== this.caller.user.ref) {
        this.close(4401, "The new token is another user's");
        return;
      }
      this.caller = caller;
    } catch (error) {
      this.close(
        4000 + statusOf(error),
        'The token has expired, or its groups cannot be read',
      );
      return;
    }
    await Promise.all(
      [...this.#subscriptions.values()].map(subscription =>
        subscription.check(),
      ),
    );
  }

  async #flush(): Promise<void> {
    this.#isWanted = true;
    if (this.#isBusy) {
      return;
    }
    this.#isBusy = true;
    while (this.#isWanted && this.socket.readyState === WebSocket.OPEN) {
      await new Promise(setImmediate);
      this.#isWanted = false;
      let hasChanges = false;
      for (const subscription of this.#subscriptions.values()) {
        for (const message of subscription.takeMessages()) {
          hasChanges ||= message.type === 'cluster';
          await this.#send(message);
        }
      }
      if (hasChanges) {
        await sleep(this.#pauseMs());
      }
    }
    this.#isBusy = false;
  }

  #pauseMs(): number {
    const items = [...this.#subscriptions.values()].reduce(
      (sum, { itemCount = 0 }) => sum + itemCount,
      0,
    );
    return Math.min(
      MAX_COALESCE_MS,
      Math.max(COALESCE_MS, items * COALESCE_MS_PER_ITEM),
    );
  }

  /** Resolves once the message has left this process, or cannot. */
  #send(message: LiveMessage): Promise<unknown> {
    return new Promise(resolve =>
      this.socket.send(JSON.stringify(message), resolve),
    );
  }
}
