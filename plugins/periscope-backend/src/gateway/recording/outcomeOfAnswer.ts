import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { Outcome } from '../../audit/AuditWriter';
import { isSuccess } from '../ApiCall';
import { rbacRefusal } from '../rbacRefusal';

const MAX_FIELDS_NAMED = 5;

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

/** What the server's answer says happened. `body` is the decoded answer, if it was read. */
export function outcomeOfAnswer(
  statusCode: number,
  isWrite: boolean,
  body: unknown,
): Outcome {
  if (isSuccess(statusCode)) {
    return { outcome: 'success', statusCode };
  }
  const reason = reasonWithoutValues(statusCode, body);
  if (statusCode === 403) {
    return { outcome: 'denied', statusCode, reason };
  }
  // After a timeout the server may still finish a write, and a load balancer's 502 says nothing either way.
  const mayHaveHappened = isWrite && [502, 504].includes(statusCode);
  return {
    outcome: mayHaveHappened ? 'unknown' : 'failure',
    statusCode,
    reason,
  };
}

/** Never the server's message: validation errors and admission webhooks quote the values that they were sent. */
function reasonWithoutValues(statusCode: number, body: unknown): string {
  const parsed = status.safeParse(body).data;
  const reason =
    parsed?.reason ?? STATUS_CODES[statusCode] ?? `HTTP ${statusCode}`;
  const refusal = statusCode === 403 && rbacRefusal(parsed?.message ?? '');
  if (refusal) {
    return `${reason}: may not ${refusal}`;
  }
  const fields = (parsed?.details?.causes ?? [])
    // What is in brackets may be a map's key, and so the client's own text.
    .map(cause => cause.field?.replace(/\[(?!\d+\]).*/s, '') ?? '')
    .filter(field => /^[\w.[\]]{1,100}$/.test(field));
  const named = [...new Set(fields)].slice(0, MAX_FIELDS_NAMED);
  return named.length > 0 ? `${reason}: ${named.join(', ')}` : reason;
}
