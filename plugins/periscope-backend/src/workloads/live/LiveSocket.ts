import {
  ListingSubject,
  LIVE_HEARTBEAT_MS,
  LiveMessage,
  LiveRequest,
} from '@periscope/plugin-periscope-common';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { Caller } from '../../identity/Callers';
import { statusOf } from '../../lib/HttpError';
import { kindKeys } from '../Listings';
import { Subscription, WorkloadServices } from './Subscription';

export const MAX_SUBSCRIPTIONS_A_PERSON = 200;
/** Changes that come within this of a message share the next one. */
const COALESCE_MS = 100;
/** Each message makes both ends go through the whole listing, so long ones get fewer. */
const COALESCE_MS_AN_ITEM = 0.1;
const MAX_COALESCE_MS = 1000;

const id = z.number().int();
const liveRequest: z.ZodType<LiveRequest> = z.union([
  z.object({
    type: z.literal('workloads'),
    id,
    cluster: z.string().max(253),
    ...kindKeys,
  }),
  z.object({
    type: z.literal('workloads'),
    id,
    entityRef: z.string().max(512),
    healthOnly: z.boolean().optional(),
  }),
  z.object({ type: z.literal('unsubscribe'), id }),
  z.object({ type: z.literal('token'), token: z.string() }),
]);

interface SocketOptions extends WorkloadServices {
  signIn(token: string): Promise<Caller>;
  /** How many the person has, on all their sockets. */
  subscriptionCount(): number;
}

/** One page's connection. Nothing is made for it while a message is on its way, so a slow client costs no buffer. */
export class LiveSocket {
  readonly #subscriptions = new Map<number, Subscription>();
  #isBusy = false;
  #isWanted = false;
  #isAlive = true;

  constructor(
    private readonly socket: WebSocket,
    private caller: Caller,
    private token: string,
    private readonly options: SocketOptions,
  ) {
    const beat = setInterval(() => void this.#recheck(), LIVE_HEARTBEAT_MS);
    socket.on('pong', () => (this.#isAlive = true));
    socket.on('error', () => socket.terminate());
    socket.on('message', data => this.#receive(String(data)));
    socket.once('close', () => {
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
    let request: LiveRequest;
    try {
      request = liveRequest.parse(JSON.parse(text));
    } catch {
      this.close(
        1008,
        'Expected JSON with a type of workloads, unsubscribe or token',
      );
      return;
    }
    if (request.type === 'token') {
      this.token = request.token;
      return;
    }
    this.#subscriptions.get(request.id)?.close();
    this.#subscriptions.delete(request.id);
    if (
      request.type === 'workloads' &&
      this.socket.readyState === WebSocket.OPEN
    ) {
      this.#subscribe(request.id, request);
    }
  }

  #subscribe(key: number, subject: ListingSubject): void {
    if (this.options.subscriptionCount() >= MAX_SUBSCRIPTIONS_A_PERSON) {
      const message = `You already have ${MAX_SUBSCRIPTIONS_A_PERSON} live views open. Close some pages.`;
      // Refusals are the one thing that a client can make queue up.
      if (this.socket.bufferedAmount > 1024 * 1024) {
        this.socket.terminate();
      }
      void this.#send({ type: 'error', id: key, status: 429, message });
      return;
    }
    const subscription = new Subscription(key, subject, this.options, {
      caller: () => this.caller,
      onChange: () => void this.#flush(),
    });
    this.#subscriptions.set(key, subscription);
    void subscription.check();
  }

  async #recheck(): Promise<void> {
    if (!this.#isAlive) {
      this.socket.terminate();
      return;
    }
    this.#isAlive = false;
    this.socket.ping();
    // A page cannot see pings.
    void this.#send({ type: 'heartbeat' });
    try {
      const caller = await this.options.signIn(this.token);
      if (caller.person.ref !== this.caller.person.ref) {
        this.close(4401, "The new token is another person's");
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
        await new Promise(resolve => setTimeout(resolve, this.#pauseMs()));
      }
    }
    this.#isBusy = false;
  }

  #pauseMs(): number {
    const items = [...this.#subscriptions.values()].reduce(
      (sum, { itemCount }) => sum + itemCount,
      0,
    );
    return Math.min(
      MAX_COALESCE_MS,
      Math.max(COALESCE_MS, items * COALESCE_MS_AN_ITEM),
    );
  }

  /** Resolves once the message has left this process, or cannot. */
  #send(message: LiveMessage): Promise<unknown> {
    return new Promise(resolve =>
      this.socket.send(JSON.stringify(message), resolve),
    );
  }
}
