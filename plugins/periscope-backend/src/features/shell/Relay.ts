import {
  SHELL_CHANNELS,
  SHELL_ENDINGS,
  SHELL_HEARTBEAT_MS,
  ShellDetails,
  ShellEnding,
} from '@periscope/plugin-periscope-common';
import { Upgrade } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { lockedError } from '../../core/identity/denials';
import { statusOf } from '../../core/util/HttpError';
import { withDeadline } from '../../core/util/withDeadline';
import { closingOfStatus, isEndOfInput, sizeOfResize } from './channelMessages';
import { ClientLeg } from './ClientLeg';
import { ClusterLeg } from './ClusterLeg';
import { drainOutput } from './drainOutput';
import { Flow } from './Flow';
import { IdleTimer } from './IdleTimer';
import { Recording } from './Recording';
import { Closing, ShellRegister } from './ShellRegister';
import { Spool, SpoolBudget } from './Spool';

const MAX_STATUS_LENGTH = 256 * 1024;
/** With the heartbeat's interval and the cache of groups, this ends a shell within a minute of its user losing the tier. */
const RECHECK_DEADLINE_MS = 25_000;

const NO_END_OF_INPUT =
  "This cluster cannot tell a command that its input has ended, which needs the API server's feature gate TranslateStreamCloseWebsocketRequests. " +
  'The connection was closed instead, so any later output and the exit code are unknown';
const OUTPUT_UNSURE =
  'The output may be incomplete. It was read too slowly, and Kubernetes may then drop its end and still report success. ' +
  'Run the command without standard input (no -i), or read its output faster';

export interface SignIn {
  token: string;
  /** As of the handshake. */
  caller: Caller;
  callerOf(token: string): Promise<Caller>;
}

/** One open shell or port-forward: carries its messages both ways, and ends it when it may not go on. */
export class Relay {
  /** Resolves once its closing record is stored. */
  readonly closed: Promise<void>;
  readonly #startedAt = Date.now();
  readonly #isShell: boolean;
  /** Whether it is a program's output that the API server may cut short unnoticed: see `clusterOffers`. */
  readonly #isOutputAtRisk: boolean;
  readonly #input: Flow;
  readonly #output: Flow;
  readonly #recording: Recording | undefined;
  readonly #idle: IdleTimer;
  readonly #heartbeat: NodeJS.Timeout;
  readonly #stopWatching: () => void;
  #onClosed: (recorded: Promise<void>) => void = () => {};
  #status = '';
  #hasEnded = false;
  #hasPrinted = false;
  #isRecording = true;
  /** Whether input has been sent that nothing was printed after. */
  #awaitsOutput = false;

  constructor(
    private readonly client: ClientLeg,
    private readonly cluster: ClusterLeg,
    private readonly upgrade: Upgrade,
    private readonly register: ShellRegister,
    private readonly signIn: SignIn,
    spoolBudget: SpoolBudget,
  ) {
    const { intent, plan, settings } = upgrade;
    this.closed = new Promise(resolve => (this.#onClosed = resolve));
    this.#isShell = plan.verb !== 'portforward';
    // A terminal is not read ahead, since Ctrl-C must take effect at once.
    this.#isOutputAtRisk = cluster.canEndInput && !plan.details.tty;
    this.#input = new Flow(client.socket, cluster.socket);
    this.#output = new Flow(
      cluster.socket,
      client.socket,
      this.#isOutputAtRisk ? new Spool(spoolBudget) : undefined,
    );
    this.#recording = register.record(upgrade, {
      failed: () => this.end('recording-failed'),
      full: () =>
        settings.whenRecordingFull === 'end' && this.end('recording-full'),
    });
    this.#stopWatching = signIn.caller.whenLocked(lock =>
      this.end('locked', lockedError(lock).message),
    );
    // Inside a port-forward, kubectl's own pings cannot be told from traffic.
    this.#idle = new IdleTimer(
      this.#isShell ? settings.idleMinutes * 60_000 : Infinity,
      {
        warning: secondsLeft => this.#warn(secondsLeft),
        idle: () => this.end('idle'),
      },
    );
    this.#heartbeat = setInterval(() => void this.#beat(), SHELL_HEARTBEAT_MS);

    client.socket.on('message', (data: Buffer, isBinary) =>
      this.#fromClient(data, isBinary),
    );
    client.socket.once('close', () => this.end('disconnected'));
    cluster.socket.on('message', (data: Buffer) => this.#fromCluster(data));
    cluster.socket.once('close', () => this.end('cluster-closed'));
    client.tell({
      type: 'opened',
      requestId: intent.requestId,
      recorded: Boolean(this.#recording),
    });
    cluster.socket.resume();
  }

  /** `why` is shown to the user in place of the ending's default message. */
  end(cause: ShellEnding, why?: string): void {
    if (this.#hasEnded) {
      return;
    }
    this.#hasEnded = true;
    this.#stopWatching();
    clearInterval(this.#heartbeat);
    this.#idle.stop();

    const byStatus = closingOfStatus(this.#status);
    const closing = byStatus ? this.#asFarAsKnown(byStatus) : { ended: cause };
    const isUnsure = closing.ended === 'output-unsure';
    const message = isUnsure
      ? OUTPUT_UNSURE
      : (!byStatus && why) || SHELL_ENDINGS[closing.ended];
    if (this.#isShell) {
      // Without a Status, kubectl would exit with 0.
      this.client.write(
        'status',
        byStatus && !isUnsure
          ? this.#status
          : JSON.stringify({ status: 'Failure', message }),
      );
    }
    this.client.tell({ type: 'closed', ...closing, message });
    this.client.close(cause === 'shutdown' ? 1001 : 1000);

    const durationMs = Date.now() - this.#startedAt;
    this.#onClosed(
      this.#finishRecording(Boolean(byStatus)).then(recorded =>
        this.register.close(this.upgrade.intent, {
          ...closing,
          ...recorded,
          durationMs,
        }),
      ),
    );
  }

  async #finishRecording(
    hasExited: boolean,
  ): Promise<ShellDetails | undefined> {
    const { cluster } = this;
    const isDrained =
      hasExited || !this.#recording || (await drainOutput(cluster.socket));
    this.#isRecording = false;
    cluster.close();
    return this.#recording?.finish(
      !isDrained || (this.#awaitsOutput && !this.#status),
    );
  }

  /** An attach succeeds whenever its stream ends, and a stream that breaks fails like a command that never ran. */
  #asFarAsKnown(closing: Closing): Closing {
    // Any other exit code is the runtime's own, and came after all of the output.
    if (
      closing.exitCode === 0 &&
      this.#isOutputAtRisk &&
      this.#output.hasPaused
    ) {
      return { ended: 'output-unsure' };
    }
    const isUnsure =
      closing.ended === 'failed'
        ? this.#hasPrinted
        : this.upgrade.plan.verb === 'attach';
    return isUnsure ? { ended: 'cluster-closed' } : closing;
  }

  #fromClient(data: Buffer, isBinary: boolean): void {
    if (this.#hasEnded) {
      return;
    }
    if (this.client.hasControl && !isBinary) {
      this.#control(data);
      return;
    }
    if (this.#isShell && !this.cluster.canEndInput && isEndOfInput(data)) {
      this.cluster.awaitExit(() => this.end('end-of-input', NO_END_OF_INPUT));
      return;
    }
    if (this.#isShell && data[0] === SHELL_CHANNELS.resize) {
      const size = sizeOfResize(data.toString('utf8', 1, 256));
      if (size) {
        this.#recording?.resize(size.width, size.height);
      }
    } else if (data.length > 1) {
      this.#idle.touch();
      this.#awaitsOutput = true;
    }
    this.#input.send(data);
    if (this.client.socket.isPaused) {
      // Otherwise the client's `resume` would wait behind input that itself waits for this output to be read.
      this.#output.hold(false);
    }
  }

  #fromCluster(data: Buffer): void {
    const [channel] = data;
    if (this.#isShell && channel === SHELL_CHANNELS.status && data.length > 1) {
      // The client gets it at the end, once it is known to be true.
      this.#status = (this.#status + data.toString('utf8', 1)).slice(
        0,
        MAX_STATUS_LENGTH,
      );
      return;
    }
    if (data.length > 1 && this.#isRecording) {
      this.#hasPrinted = true;
      this.#awaitsOutput = false;
      this.#recording?.output(channel, data.subarray(1));
      if (!this.#hasEnded) {
        this.#idle.touch();
      }
    }
    // Recording the output may have ended the shell, and then the user must not see that output.
    if (!this.#hasEnded && !this.upgrade.unaskedChannels.includes(channel)) {
      this.#output.send(data);
    }
  }

  #control(data: Buffer): void {
    const request = ClientLeg.parseRequest(data);
    if (!request) {
      this.end('bad-message');
    } else if (request.type === 'token') {
      this.signIn.token = request.token;
    } else if (request.type === 'active') {
      this.#idle.touch();
    } else {
      this.#output.hold(request.type === 'pause');
    }
  }

  #warn(secondsLeft: number): void {
    const message = `This shell is idle, and closes in ${secondsLeft} seconds unless you use it.`;
    if (this.client.hasControl) {
      this.client.tell({ type: 'idle', secondsLeft, message });
    } else if (this.upgrade.plan.details.tty) {
      this.client.write('stdout', `\r\n[${message}]\r\n`);
    }
  }

  async #beat(): Promise<void> {
    this.client.beat();
    this.cluster.beat();
    void this.register.touch(this.upgrade.intent);
    try {
      if (!(await withDeadline(this.#isStillAllowed(), RECHECK_DEADLINE_MS))) {
        this.end('access-lost');
      }
    } catch (error) {
      this.end(statusOf(error) === 401 ? 'token-expired' : 'access-lost');
    }
  }

  async #isStillAllowed(): Promise<boolean> {
    const caller = await this.signIn.callerOf(this.signIn.token);
    return (
      caller.user.ref === this.upgrade.intent.actor &&
      this.upgrade.stillHolds(caller)
    );
  }
}
