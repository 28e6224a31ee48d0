import { NotAllowedError } from '@backstage/errors';
import { JsonMap } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Attempt, intentOf, Outcome } from '../../auditStore/Attempt';
import { Labels } from '../../auditStore/auditEntries';
import { Audit } from '../../auditStore/openAudit';
import { Cluster } from '../../clusters/Cluster';
import { Caller } from '../../identity/Callers';
import { missingPermission } from '../../identity/denials';
import { statusOf } from '../../util/HttpError';
import { withDeadline } from '../../util/withDeadline';
import { ApiAnswer, ApiCall, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { Discovery } from '../Discovery';
import { Reader } from '../reading/Reader';
import {
  describeCall,
  resourcePath,
  ResourceTarget,
} from '../request/describeCall';
import { outlineBody } from '../request/outlineBody';
import { UnreachableError } from '../UnreachableError';
import {
  APPLIED_RECORD_MARK,
  guardHelmRecords,
  HELM_RECORD_MARK,
} from './guardHelmRecords';
import { isConfigMap } from './helmConfigMaps';
import { ChangePlan, ObjectChange } from './ObjectChange';
import { objectIdentity } from './objectIdentity';
import { outcomeOfAnswer, outcomeOfSilence } from './outcomeOfAnswer';
import { answersWithObject, planRecord } from './planRecord';
import { isSecret } from './recordedVerb';

/** The deadline for looking up the kind and the labels. A record omits them rather than delay its call. */
const LOOKUP_DEADLINE_MS = 3000;

const METADATA_ONLY =
  'application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json';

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
    const outline = (bytes?: Buffer, type?: string): Promise<JsonMap> =>
      outlineBody(caller.offload, bytes, type);
    const plan = planRecord(
      asked,
      await outline(asked.body, asked.contentType),
    );
    if (!plan) {
      throw new Error(`${asked.method} ${asked.path} needs no record`);
    }
    const { call, description, attempt } = plan;
    const { target } = description;
    const effect = {
      verb: description.verb,
      changes: description.isWrite && !attempt.dryRun,
    };

    // Looking up a Secret's labels reads the Secret, so it waits for the record and shares its id.
    const lookUpLate = target && isSecret(target);
    const [kind, labels] = await Promise.all([
      target && this.#kindOf(session, target),
      target && !lookUpLate ? labelsOf(session, caller, target) : undefined,
    ]);
    const record = await this.audit.writer.beginCall(
      intentOf(caller, session, {
        ...attempt,
        kind,
        labels: labels ?? attempt.labels,
      }),
    );

    let outcome: Outcome = { outcome: 'unknown' };
    const lateLabels = lookUpLate
      ? await labelsOf(session, caller, target, caller.requestId)
      : undefined;
    try {
      const answer = await session.send(call, caller.requestId);
      outcome = outcomeOfAnswer(effect, answer.status);
      if (isSuccess(answer.status) && !answersWithObject(description)) {
        const mayHoldReleases =
          target &&
          isConfigMap(target) &&
          ['list', 'watch'].includes(attempt.verb);
        return mayHoldReleases
          ? await this.#guardReleases(
              session,
              caller,
              { ...attempt, kind },
              answer,
              HELM_RECORD_MARK,
            )
          : answer;
      }
      const bytes = await session.read(answer);
      // The call has been made, so the user must get its answer even if it cannot be outlined.
      const body = await outline(
        bytes,
        answer.headers['content-type']?.[0],
      ).catch(() => ({}));
      outcome = {
        ...outcomeOfAnswer(effect, answer.status, body),
        ...(isSuccess(answer.status) && objectIdentity(body)),
      };
      return { ...answer, body: Readable.from([bytes]), bytes };
    } catch (error) {
      if (error instanceof UnreachableError && !outcome.statusCode) {
        outcome = outcomeOfSilence(effect, error);
      } else if (statusOf(error) === 414) {
        outcome = { outcome: 'failure', reason: 'Not sent: too long' };
      }
      throw error;
    } finally {
      await record.finish({ ...outcome, labelsBefore: lateLabels });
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
      intentOf(caller, session, {
        ...attempt,
        ...target,
      }),
    );
    const change = new ObjectChange(session, plan, caller, retrySignal);
    try {
      return await work(change);
    } finally {
      await record.finish(change.outcome);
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
      intentOf(caller, session, attempt),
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
    const intent = intentOf(caller, session, { ...attempt, verb: 'reveal' });
    const denial = missingPermission(caller.user, ['reveal']);
    const onRelease = async (): Promise<void> => {
      if (denial) {
        const { reason, error } = denial;
        await this.audit.writer.note(intent, { outcome: 'denied', reason });
        throw new NotAllowedError(
          `These ConfigMaps include a Helm release, with its values. ${error.message} Or leave releases out, with the label selector owner!=helm.`,
        );
      }
      const record = await this.audit.writer.begin(intent);
      await record.finish({ outcome: 'success', statusCode: answer.status });
    };
    if (!denial || attempt.verb === 'watch') {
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

/** An object's labels before the call: they tell which service it belongs to, even once it is deleted. */
export async function labelsOf(
  session: ClusterSession,
  { offload }: Caller,
  target: ResourceTarget,
  auditId?: string,
): Promise<Labels | undefined> {
  if (!target.name) {
    return undefined;
  }
  const call: ApiCall = {
    method: 'GET',
    path: resourcePath(target),
    accept: METADATA_ONLY,
    signal: AbortSignal.timeout(LOOKUP_DEADLINE_MS),
    retryWithinMs: LOOKUP_DEADLINE_MS,
  };
  try {
    const bytes = await session.content(await session.send(call, auditId));
    return objectIdentity(await outlineBody(offload, bytes)).labels;
  } catch {
    return undefined;
  }
}
