import { SHELL_CHANNELS } from '@periscope/plugin-periscope-common';
import { WebSocket } from 'ws';
import { Intent, Outcome } from '../../auditStore/Attempt';
import { AuditWriter } from '../../auditStore/AuditWriter';
import { ShellSettings } from '../../config/shellSettings';
import { Caller } from '../../identity/Callers';
import { ApiCall } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import {
  outcomeOfAnswer,
  outcomeOfSilence,
} from '../recording/outcomeOfAnswer';
import { outlineStatus } from '../request/outlineBody';
import { UnreachableError } from '../UnreachableError';
import { UpgradePlan } from './planUpgrade';
import {
  clusterOffers,
  handshakeError,
  kubeletError,
  rejectsHandshake,
} from './protocols';

/** An exec, an attach or a port-forward that the user may open. */
export class Upgrade {
  readonly settings: ShellSettings;
  /** Its opening record. */
  readonly intent: Intent;
  /** Output that is asked for only so that it is recorded, and that the client must not get. */
  readonly unaskedChannels: number[];
  readonly #call: ApiCall;

  constructor(
    private readonly session: ClusterSession,
    readonly plan: UpgradePlan,
    private readonly unopened: Intent,
    private readonly writer: AuditWriter,
    /** Whether the user, as they are now, would still be let through, and as the same identity. */
    readonly stillHolds: (caller: Caller) => Promise<boolean>,
  ) {
    this.settings = session.cluster.shell;
    const isRecorded = this.settings.record && plan.verb !== 'portforward';
    const query = new URLSearchParams(plan.call.query);
    // A terminal has only one stream.
    const unasked = (['stdout', 'stderr'] as const).filter(
      stream =>
        isRecorded &&
        !query.has(stream) &&
        !(stream === 'stderr' && query.has('tty')),
    );
    unasked.forEach(stream => query.set(stream, 'true'));
    this.unaskedChannels = unasked.map(stream => SHELL_CHANNELS[stream]);
    this.#call = { ...plan.call, query };
    this.intent = {
      ...unopened,
      details: {
        ...unopened.details,
        recording: isRecorded ? unopened.requestId : undefined,
      },
    };
  }

  /** Records a denial that came after the user was admitted. */
  deny(reason: string): Promise<void> {
    return this.writer.note(this.unopened, { outcome: 'denied', reason });
  }

  /**
   * Stores the record, and then connects. The socket is paused. The caller must write the closing record. A busy cluster
   * is not asked again once `retrySignal` has aborted.
   */
  async open(retrySignal: AbortSignal): Promise<WebSocket> {
    const { session, plan, intent } = this;
    const effect = { verb: plan.verb, changes: plan.verb === 'exec' };
    const record = await this.writer.beginCall(intent);
    let outcome: Outcome = { outcome: 'unknown' };
    try {
      const hasInput = Boolean(this.#call.query?.has('stdin'));
      const offers = clusterOffers(plan.protocol, hasInput);
      for (;;) {
        const offer = offers.shift() as string;
        const answer = await session.upgrade(
          { ...this.#call, retrySignal },
          offer,
          intent.requestId,
        );
        const { status: statusCode } = answer;
        if ('socket' in answer) {
          // Not awaited: a short command's connection could break meanwhile, before any listener is added.
          void record.finish({ outcome: 'success', statusCode });
          return answer.socket;
        }
        const bytes = await session.read(answer);
        const body = outlineStatus(bytes);
        if (!rejectsHandshake(statusCode, body)) {
          outcome = outcomeOfAnswer(effect, statusCode, body);
          const isFromKubelet = [404, 500].includes(statusCode);
          throw (
            (isFromKubelet && kubeletError(session.cluster.name, bytes)) ||
            session.errorFor(statusCode, body)
          );
        }
        if (offers.length === 0) {
          const { reason, error } = handshakeError(
            session.cluster.name,
            offer,
            statusCode,
            bytes,
          );
          outcome = { outcome: 'failure', statusCode, reason };
          throw error;
        }
      }
    } catch (error) {
      await record.finish(
        error instanceof UnreachableError
          ? outcomeOfSilence(effect, error)
          : outcome,
      );
      throw error;
    }
  }
}
