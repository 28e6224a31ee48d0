import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { Outcome } from '../../auditStore/Attempt';
import { isSuccess } from '../ApiCall';
import { parseRbacDenial } from '../parseRbacDenial';
import { UnreachableError } from '../UnreachableError';

const MAX_FIELDS_NAMED = 5;
const STORAGE_UNSURE =
  /etcdserver: (request timed out|leader changed)|deadline exceeded|^rpc error/;

const status = z.object({
  message: z.string().catch(''),
  reason: z
    .string()
    .regex(/^[A-Za-z]{1,40}$/)
    .optional()
    .catch(undefined),
  details: z
    .object({ causes: z.array(z.object({ field: z.string().optional() })) })
    .optional()
    .catch(undefined),
});

interface Effect {
  verb: string;
  /** Whether the call is a write, and no dry run. */
  changes: boolean;
}

export function outcomeOfSilence(
  { changes }: Effect,
  error: UnreachableError,
): Outcome {
  const outcome = changes && error.fault.mayHaveArrived ? 'unknown' : 'failure';
  return { outcome, reason: error.message };
}

/** What the server's answer says happened. `body` is the decoded answer, if it was read. */
export function outcomeOfAnswer(
  { verb, changes }: Effect,
  statusCode: number,
  body?: unknown,
): Outcome {
  if (isSuccess(statusCode)) {
    return { outcome: 'success', statusCode };
  }
  const parsed = status.safeParse(body).data;
  const missingPermission =
    statusCode === 403 ? parseRbacDenial(parsed?.message ?? '') : undefined;
  const reason = reasonWithoutValues(statusCode, parsed, missingPermission);

  if (changes && !missingPermission) {
    // The server deletes one object after another, and stops at the first that it cannot.
    if (verb === 'deletecollection' && ![400, 404, 405].includes(statusCode)) {
      return {
        outcome: 'unknown',
        statusCode,
        reason: `${reason}. Some objects may have been deleted`,
      };
    }
    // After a timeout, its own or etcd's, the server may still finish a write. A load balancer's 502 says nothing.
    if (
      [502, 504].includes(statusCode) ||
      (statusCode === 500 && STORAGE_UNSURE.test(parsed?.message ?? ''))
    ) {
      return { outcome: 'unknown', statusCode, reason };
    }
  }
  return {
    outcome: statusCode === 403 ? 'denied' : 'failure',
    statusCode,
    reason,
  };
}

/** Never the server's message: validation errors and admission webhooks quote the values that they were sent. */
function reasonWithoutValues(
  statusCode: number,
  parsed: z.infer<typeof status> | undefined,
  missingPermission: string | undefined,
): string {
  const reason =
    parsed?.reason ?? STATUS_CODES[statusCode] ?? `HTTP ${statusCode}`;
  if (missingPermission) {
    return `${reason}: may not ${missingPermission}`;
  }
  const fields = (parsed?.details?.causes ?? [])
    // What is in brackets may be a map's key, and so the client's own text.
    .map(cause => cause.field?.replace(/\[(?!\d+\]).*/s, '') ?? '')
    .filter(field => /^[\w.[\]]{1,100}$/.test(field));
  const named = [...new Set(fields)].slice(0, MAX_FIELDS_NAMED);
  return named.length > 0 ? `${reason}: ${named.join(', ')}` : reason;
}
