import { ServiceUnavailableError } from '@backstage/errors';
import { Gateway, UpgradePlan, whileWanted } from '../../core/gateway';
import { withDeadline } from '../../core/util/withDeadline';
import { ClientLeg } from './ClientLeg';
import { ClusterLeg } from './ClusterLeg';
import { Relay, SignIn } from './Relay';
import { ShellRegister } from './ShellRegister';
import { SpoolBudget } from './Spool';

const SHUTDOWN_DEADLINE_MS = 8000;
/** How often a replica that holds shells checks whether it has been asked to end one. */
const LOOK_MS = 500;
const LOOK_DEADLINE_MS = 5000;

export interface ShellCall {
  cluster: string;
  plan: UpgradePlan;
  signIn: SignIn;
  hasLeft(): boolean;
  /** Aborts if the client leaves later. */
  leaving: AbortSignal;
  /** Finishes the client's handshake. Undefined if it has left. */
  accept(): ClientLeg | undefined;
}

/** The shells and port-forwards of this backend. */
export class Shells {
  /** By request id. */
  readonly #relays = new Map<string, Relay>();
  readonly #running = new Set<Promise<void>>();
  readonly #spoolBudget = new SpoolBudget();
  readonly #timer = setInterval(
    () => void this.#endThoseAsked(),
    LOOK_MS,
  ).unref();
  #isLooking = false;
  #isClosed = false;

  constructor(
    private readonly gateway: Gateway,
    private readonly register: ShellRegister,
  ) {}

  /** Resolves once the shell has ended and is recorded. Rejects only before `accept`. */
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

  /** Ends a shell or a port-forward at a user's request, if this replica holds it. */
  end(id: string, by: string): void {
    this.#relays.get(id)?.end('terminated', `Closed by ${by}`);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#isClosed = true;
    this.#relays.forEach(relay => relay.end('shutdown'));
    await withDeadline(
      Promise.allSettled(this.#running),
      SHUTDOWN_DEADLINE_MS,
    ).catch(() => {});
  }

  async #endThoseAsked(): Promise<void> {
    if (this.#relays.size > 0 && !this.#isLooking) {
      this.#isLooking = true;
      const asked = await withDeadline(
        this.register.askedToEnd(),
        LOOK_DEADLINE_MS,
      ).catch(() => []);
      asked.forEach(({ id, by }) => this.end(id, by));
      this.#isLooking = false;
    }
  }

  async #run({
    cluster,
    plan,
    signIn,
    hasLeft,
    leaving,
    accept,
  }: ShellCall): Promise<void> {
    const { register } = this;
    const upgrade = await this.gateway.upgrades.admit(
      signIn.caller,
      cluster,
      plan,
    );
    await register.enter(upgrade);
    if (hasLeft()) {
      // The client has left, so the command would run without a reader, and so without a recording.
      await register.leave(upgrade.intent);
      return;
    }
    const socket = await whileWanted(signIn.caller, [leaving], signal =>
      upgrade.open(signal),
    ).catch(async error => {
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
    const relay = new Relay(
      client,
      new ClusterLeg(socket),
      upgrade,
      register,
      signIn,
      this.#spoolBudget,
    );
    this.#relays.set(upgrade.intent.requestId, relay);
    if (this.#isClosed) {
      relay.end('shutdown');
    }
    await relay.closed;
    this.#relays.delete(upgrade.intent.requestId);
  }
}
