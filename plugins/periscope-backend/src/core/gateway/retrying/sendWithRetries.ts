import { textAt } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Cluster } from '../../clusters/Cluster';
import { Retries, retryAfterMs } from '../../clusters/transport/retryRules';
import { UpgradeResponse } from '../../clusters/transport/TransportRequest';
import { ApiAnswer, ApiCall } from '../ApiCall';
import { readAnswer } from '../reading/readAnswer';
import { describeCall } from '../request/describeCall';
import { outlineStatus } from '../request/outlineBody';
import { UnreachableError } from '../UnreachableError';
import { busyAnswer, busyMessage } from './BusyError';
import { Throttle } from './Throttle';

/** With one more attempt, this stays within the 60 s after which common load balancers give up on the portal. */
const RETRY_WITHIN_MS = 30_000;
const MAX_CAUSE_LENGTH = 500;

interface Sender {
  cluster: Cluster;
  user: string;
}

/**
 * Repeats a call by the rules of `Retries`. It runs below the recorder, so every attempt is under the same record. Gives
 * the last answer, or throws the last attempt's error.
 */
export async function sendWithRetries<Answer extends UpgradeResponse>(
  sender: Sender,
  call: ApiCall,
  isHarmless: boolean,
  attempt: () => Promise<Answer>,
): Promise<Answer | ApiAnswer> {
  const { cluster, user } = sender;
  const signal = call.retrySignal ?? call.signal;
  const withinMs = call.retryWithinMs ?? RETRY_WITHIN_MS;
  const retries = new Retries({ isHarmless, withinMs, signal });
  let last: ApiAnswer | undefined;
  for (;;) {
    const throttle = Throttle.of(cluster, user);
    const endTurn = throttle && (await throttle.takeTurn(signal));
    let answer: Answer;
    try {
      if (signal?.aborted && (last || throttle)) {
        return last ?? busyAnswer(busyMessage(cluster.name));
      }
      answer = await attempt();
    } catch (error) {
      if (!(error instanceof UnreachableError)) {
        throw error;
      }
      // The deadline was spent on waiting for a busy cluster, which is the cause to name.
      if (isHarmless && call.signal?.aborted && (last || throttle)) {
        return last ?? busyAnswer(busyMessage(cluster.name));
      }
      endTurn?.();
      if (await retries.afterError(error.fault.code)) {
        continue;
      }
      throw error;
    } finally {
      endTurn?.();
    }

    if (!('body' in answer)) {
      return answer;
    }
    const { status, headers, body } = answer;
    const [retryAfter] = headers['retry-after'] ?? [];
    if (status !== 429 && retryAfterMs(status, retryAfter) === undefined) {
      return answer;
    }
    // Flow control answers in plain text. A Status is about the one resource, and says nothing of the server's load.
    const isFlowControl =
      status === 429 && /^text\//.test(headers['content-type']?.[0] ?? '');
    if (isFlowControl) {
      Throttle.impose(cluster, user);
    } else if (describeCall(call).target?.subresource === 'eviction') {
      // A disruption budget has answered, and the user should hear that at once.
      return answer;
    }
    // The status has been given, and holds even if the body breaks.
    const bytes = await readAnswer(sender, body).catch(() => Buffer.alloc(0));
    last = finalAnswer(cluster, { status, headers }, bytes, isHarmless);
    if (!(await retries.afterAnswer(status, retryAfter, bytes))) {
      return last;
    }
  }
}

/** What the caller gets if this attempt turns out to be the last. */
function finalAnswer(
  { name }: Cluster,
  { status, headers }: Pick<ApiAnswer, 'status' | 'headers'>,
  bytes: Buffer,
  isHarmless: boolean,
): ApiAnswer {
  const cause = textAt(outlineStatus(bytes), 'message');
  // An admission webhook's own words about a write may quote a Secret, so they stay as they are, to be masked.
  return status === 429 && (isHarmless || !cause)
    ? busyAnswer(
        busyMessage(name, cause?.slice(0, MAX_CAUSE_LENGTH)),
        headers['retry-after'],
      )
    : { status, headers, body: Readable.from([bytes]), bytes };
}
