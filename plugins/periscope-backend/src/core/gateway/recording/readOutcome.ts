import { JsonMap, WriteDetails } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Outcome } from '../../auditStore/Attempt';
import { Caller } from '../../identity/Callers';
import { ValueRule } from '../../kubernetes/changes/showChanges';
import { ApiAnswer, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { readIfSmall } from '../reading/readAnswer';
import { outlineBody } from '../request/outlineBody';
import { isComparable, showsResult } from './changes/answerFormat';
import { describeWrite } from './changes/describeWrite';
import { lookUp } from './lookUp';
import { objectIdentity } from './objectIdentity';
import { outcomeOfAnswer } from './outcomeOfAnswer';
import { answersWithObject, effectOf, RecordedCall } from './planRecord';

/** The API server names a write's field manager after the `User-Agent`, unless the request gives one. */
const DEFAULT_MANAGER = 'periscope';

interface Sent {
  session: ClusterSession;
  caller: Caller;
  plan: RecordedCall;
  /** The whole object before a write, if it could be read. */
  before?: Buffer;
  values: ValueRule;
}

/** Reads as much of a recorded call's answer as its outcome needs, and gives the answer back for the user. */
export async function readOutcome(
  sent: Sent,
  answer: ApiAnswer,
): Promise<{ answer: ApiAnswer; outcome: Outcome }> {
  const { session, caller, plan } = sent;
  const { description } = plan;
  const effect = effectOf(plan);
  const isDone = isSuccess(answer.status);
  const isChange =
    isDone && effect.changes && description.target?.subresource !== 'proxy';
  const hasResult = isChange && showsResult(description);
  let outcome = outcomeOfAnswer(effect, answer.status);
  if (isDone && !hasResult && !answersWithObject(description)) {
    return {
      answer,
      outcome: {
        ...outcome,
        details: isChange ? await detailsOf(sent, answer) : undefined,
      },
    };
  }

  const read =
    description.verb === 'deletecollection'
      ? await readIfSmall(session, answer.body)
      : await session.read(answer);
  if (!Buffer.isBuffer(read)) {
    return {
      answer: { ...answer, body: read },
      outcome: { ...outcome, details: { changesUnknown: 'too-large' } },
    };
  }
  // The call has been made, so the user must get its answer even if it cannot be outlined.
  const body = await outlineBody(
    caller.offload,
    read,
    answer.headers['content-type']?.[0],
  ).catch((): JsonMap => ({}));
  const identity =
    isDone && answersWithObject(description) ? objectIdentity(body) : {};
  const whole = { ...answer, body: Readable.from([read]), bytes: read };
  outcome = { ...outcomeOfAnswer(effect, answer.status, body), ...identity };
  return {
    answer: whole,
    outcome: hasResult
      ? { ...outcome, details: await detailsOf(sent, whole, identity.name) }
      : outcome,
  };
}

async function detailsOf(
  { session, caller, plan, before, values }: Sent,
  answer: ApiAnswer,
  name?: string,
): Promise<WriteDetails> {
  const { call, description } = plan;
  const { verb, target } = description;
  let after = answer.bytes && {
    bytes: answer.bytes,
    contentType: answer.headers['content-type']?.[0],
  };
  if (after && target && !isComparable(call.accept)) {
    // Otherwise a client could keep its change off the record by its choice of format.
    const { bytes } = await lookUp(
      session,
      caller,
      { ...target, name: target.name ?? name },
      { isWhole: true, auditId: caller.requestId },
    );
    if (!bytes) {
      return { changesUnknown: 'unread' };
    }
    after = { bytes, contentType: undefined };
  }
  return describeWrite(caller.offload, {
    before: answer.status === 201 && !target?.subresource ? null : before,
    after,
    patch:
      verb === 'patch' && call.body
        ? { bytes: call.body, contentType: call.contentType }
        : undefined,
    isCollection: verb === 'deletecollection',
    subresource: target?.subresource,
    manager: call.query?.get('fieldManager')?.slice(0, 128) || DEFAULT_MANAGER,
    values,
  });
}
