import { ServiceUnavailableError } from '@backstage/errors';
import { Gateway, UpgradePlan } from '../gateway';
import { Caller } from '../identity/Callers';
import { withDeadline } from '../lib/withDeadline';
import { ClientLeg } from './ClientLeg';
import { Relay, SignIn } from './Relay';
import { ShellRegister } from './ShellRegister';

const SHUTDOWN_DEADLINE_MS = 8000;

export interface ShellCall {
  caller: Caller;
  cluster: string;
  plan: UpgradePlan;
  signIn: SignIn;
  hasLeft(): boolean;
  /** Finishes the client's handshake. Undefined if it has left. */
  accept(): ClientLeg | undefined;
}

/** The shells and port-forwards of this backend. */
export class Shells {
  readonly #relays = new Set<Relay>();
  readonly #running = new Set<Promise<void>>();
  #isClosed = false;

  constructor(
    private readonly gateway: Gateway,
    private readonly register: ShellRegister,
  ) {}

  /** Resolves once it has ended, and is on record. It rejects only before `accept`. */
  async run(call: ShellCall): Promise<void> {
    if (this.#isClosed) {
      throw new ServiceUnavailableError(
        'Periscope is shutting down, and sent nothing to the cluster. Try again.',
      );
    }
    const running = this.#run(call);
    this.#running.add(running);
    await running.finally(() => this.#running.delete(running));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#relays.forEach(relay => relay.end('shutdown'));
    await withDeadline(
      Promise.allSettled(this.#running),
      SHUTDOWN_DEADLINE_MS,
    ).catch(() => {});
  }

  async #run({
    caller,
    cluster,
    plan,
    signIn,
    hasLeft,
    accept,
  }: ShellCall): Promise<void> {
    const { register } = this;
    const upgrade = await this.gateway.upgrades.admit(caller, cluster, plan);
    await register.enter(upgrade);
    if (hasLeft()) {
      // The command would run with nobody to take its output, and so with no recording.
      await register.leave(upgrade.intent);
      return;
    }
    const socket = await upgrade.open().catch(async error => {
      await register.leave(upgrade.intent);
      throw error;
    });

    const client = accept();
    if (!client) {
      socket.terminate();
      await register.close(upgrade.intent, {
        ended: 'disconnected',
        durationMs: 0,
      });
      return;
    }
    const relay = new Relay(client, socket, upgrade, register, signIn);
    this.#relays.add(relay);
    if (this.#isClosed) {
      relay.end('shutdown');
    }
    await relay.closed;
    this.#relays.delete(relay);
  }
}
