import { NotAllowedError } from '@backstage/errors';
import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Attempt, intentOf, Outcome } from '../../auditStore/Attempt';
import { Audit } from '../../auditStore/openAudit';
import { Cluster } from '../../clusters/Cluster';
import { Caller } from '../../identity/Callers';
import { missingPermission } from '../../identity/denials';
import { statusOf } from '../../util/HttpError';
import { withDeadline } from '../../util/withDeadline';
import { ApiAnswer, ApiCall, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { Discovery } from '../Discovery';
import { permissionsFor } from '../permissionsFor';
import { Reader } from '../reading/Reader';
import { describeCall, ResourceTarget } from '../request/describeCall';
import { outlineBody } from '../request/outlineBody';
import { UnreachableError } from '../UnreachableError';
import { demandReason, lacksReason } from './demandReason';
import {
  APPLIED_RECORD_MARK,
  guardHelmRecords,
  HELM_RECORD_MARK,
} from './guardHelmRecords';
import { isConfigMap } from './helmConfigMaps';
import { lookUp, LOOKUP_DEADLINE_MS } from './lookUp';
import { ChangePlan, ObjectChange } from './ObjectChange';
import { outcomeOfAnswer, outcomeOfSilence } from './outcomeOfAnswer';
import { effectOf, planRecord } from './planRecord';
import { readOutcome } from './readOutcome';
import { isSecret } from './recordedVerb';

/** Sends a call after storing its intent, and then stores its outcome. */
export class CallRecorder {
  constructor(
    private readonly audit: Audit,
    private readonly discovery: Discovery,
  ) {}

  /** Records an attempt that ended before it was sent. */
  async recordUnsent(
    caller: Caller,
    cluster: Cluster,
    attempt: Attempt,
    outcome: Outcome,
  ): Promise<void> {
    await this.audit.writer.note(intentOf(caller, cluster, attempt), outcome);
  }

  demandReason<T extends Attempt>(
    session: ClusterSession,
    caller: Caller,
    attempt: T,
    permissions: PeriscopePermission[],
  ): Promise<T> {
    return demandReason(
      this.audit.writer,
      { session, caller },
      attempt,
      permissions,
    );
  }

  /** Records the denial of a read that otherwise needs no record. */
  recordDeniedRead(
    caller: Caller,
    cluster: Cluster,
    call: ApiCall,
    deniedOutcome: Pick<Outcome, 'reason' | 'statusCode'>,
  ): Promise<void> {
    const { verb, target } = describeCall(call);
    const attempt = { verb, ...(target ?? { name: call.path }), dryRun: false };
    return this.audit.deniedReads.note(
      intentOf(caller, cluster, attempt),
      deniedOutcome,
    );
  }

  async send(
    session: ClusterSession,
    caller: Caller,
    asked: ApiCall,
  ): Promise<ApiAnswer> {
    const plan = planRecord(
      asked,
      await outlineBody(caller.offload, asked.body, asked.contentType),
    );
    if (!plan) {
      throw new Error(`${asked.method} ${asked.path} needs no record`);
    }
    const { call, description } = plan;
    const { target } = description;
    const effect = effectOf(plan);
    const attempt = await this.demandReason(
      session,
      caller,
      plan.attempt,
      permissionsFor(plan),
    );

    const isWhole = effect.changes && target?.subresource !== 'proxy';
    // Looking up a Secret reads it, so that waits for the record and shares its id.
    const lookUpLate = target && isSecret(target);
    const [kind, early] = await Promise.all([
      target && this.#kindOf(session, target),
      target && !lookUpLate
        ? lookUp(session, caller, target, { isWhole })
        : undefined,
    ]);
    const record = await this.audit.writer.beginCall(
      intentOf(caller, session, {
        ...attempt,
        kind,
        labels: early?.labels ?? attempt.labels,
      }),
    );

    let outcome: Outcome = { outcome: 'unknown' };
    const late = lookUpLate
      ? await lookUp(session, caller, target, {
          isWhole,
          auditId: caller.requestId,
        })
      : undefined;
    try {
      const answer = await session.send(call, caller.requestId);
      outcome = outcomeOfAnswer(effect, answer.status);
      if (outcome.outcome === 'success' && effect.changes) {
        // This stands if the answer is cut off.
        outcome.details = { changesUnknown: 'unread' };
      }
      if (
        isSuccess(answer.status) &&
        target &&
        isConfigMap(target) &&
        ['list', 'watch'].includes(attempt.verb)
      ) {
        return await this.#guardReleases(
          session,
          caller,
          { ...attempt, kind },
          answer,
          HELM_RECORD_MARK,
        );
      }
      const before = isWhole ? (early ?? late)?.bytes : undefined;
      const read = await readOutcome(
        { session, caller, plan, before, values: this.audit.settings.values },
        answer,
      );
      outcome = read.outcome;
      return read.answer;
    } catch (error) {
      if (error instanceof UnreachableError && !outcome.statusCode) {
        outcome = outcomeOfSilence(effect, error);
      } else if (statusOf(error) === 414) {
        outcome = { outcome: 'failure', reason: 'Not sent: too long' };
      }
      throw error;
    } finally {
      await record.finish({ ...outcome, labelsBefore: late?.labels });
    }
  }

  /** Sends a call that needs no record, unless its answer turns out to hold a Helm release in ConfigMaps' metadata. */
  async sendPlain(
    session: ClusterSession,
    caller: Caller,
    call: ApiCall,
  ): Promise<ApiAnswer> {
    const { verb, target } = describeCall(call);
    if (!target || !isConfigMap(target) || target.name) {
      return session.send(call);
    }
    const answer = await session.send(
      { ...call, acceptEncoding: undefined },
      caller.requestId,
    );
    const { apiGroup, resource, namespace } = target;
    const attempt = { verb, apiGroup, resource, namespace, dryRun: false };
    return isSuccess(answer.status)
      ? this.#guardReleases(
          session,
          caller,
          attempt,
          answer,
          APPLIED_RECORD_MARK,
        )
      : answer;
  }

  async change<T>(
    session: ClusterSession,
    caller: Caller,
    plan: ChangePlan,
    retrySignal: AbortSignal,
    work: (change: ObjectChange) => Promise<T>,
  ): Promise<T> {
    const { target, ...attempt } = plan;
    const record = await this.audit.writer.beginCall(
      intentOf(
        caller,
        session,
        await this.demandReason(session, caller, { ...attempt, ...target }, [
          'write',
        ]),
      ),
    );
    const change = new ObjectChange(session, plan, caller, retrySignal);
    try {
      return await work(change);
    } finally {
      await record.finish(
        await change.finalOutcome(this.audit.settings.values),
      );
    }
  }

  async read<T>(
    session: ClusterSession,
    caller: Caller,
    attempt: Attempt,
    reader: Reader,
    work: (reader: Reader) => Promise<T>,
  ): Promise<T> {
    const record = await this.audit.writer.beginCall(
      intentOf(
        caller,
        session,
        await this.demandReason(
          session,
          caller,
          attempt,
          attempt.verb === 'reveal' ? ['reveal'] : [],
        ),
      ),
    );
    let outcome: Outcome = { outcome: 'success' };
    try {
      return await work(reader);
    } catch (error) {
      outcome = reader.outcomeOf(error);
      throw error;
    } finally {
      await record.finish({ ...outcome, ...reader.learned });
    }
  }

  /** A list of ConfigMaps becomes a reveal, with a record of its own, once it turns out to hold a Helm release. */
  async #guardReleases(
    session: ClusterSession,
    caller: Caller,
    attempt: Attempt,
    answer: ApiAnswer,
    mark: string,
  ): Promise<ApiAnswer> {
    const reveal = { ...attempt, verb: 'reveal' };
    const denial = missingPermission(caller.user, ['reveal']);
    const onRelease = async (): Promise<void> => {
      if (denial) {
        const { reason, error } = denial;
        await this.audit.writer.note(intentOf(caller, session, reveal), {
          outcome: 'denied',
          reason,
        });
        throw new NotAllowedError(
          `These ConfigMaps include a Helm release, with its values. ${error.message} Or leave releases out, with the label selector owner!=helm.`,
        );
      }
      const record = await this.audit.writer.begin(
        intentOf(
          caller,
          session,
          await this.demandReason(session, caller, reveal, ['reveal']),
        ),
      );
      await record.finish({ outcome: 'success', statusCode: answer.status });
    };
    if (!(denial || lacksReason(session, caller)) || attempt.verb === 'watch') {
      return {
        ...answer,
        body: guardHelmRecords(answer.body, mark, onRelease),
      };
    }
    // Read whole, since a denial cannot follow the start of an answer.
    const bytes = await session.read(answer);
    if (bytes.includes(mark)) {
      await onRelease();
    }
    return { ...answer, body: Readable.from([bytes]), bytes };
  }

  async #kindOf(
    session: ClusterSession,
    target: ResourceTarget,
  ): Promise<string | undefined> {
    return withDeadline(
      this.discovery.kindOf(session, target),
      LOOKUP_DEADLINE_MS,
    ).catch(() => undefined);
  }
}
