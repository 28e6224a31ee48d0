import { Readable } from 'node:stream';
import { HttpError } from '../../util/HttpError';
import { ApiAnswer } from '../ApiCall';

/** The `reason` of the Status below, and so of the call's record. */
export const BUSY_REASON = 'ClusterBusy';

/** The cluster answered 429 for as long as the call could wait. It did nothing. */
export class BusyError extends HttpError {
  constructor(message: string) {
    super(429, message);
  }
}

export function busyMessage(cluster: string, cause?: string): string {
  return `${cluster} is busy${cause ? ` (${cause})` : ', and is rejecting requests'}. Try again in a moment.`;
}

/**
 * Stands for the API server's own 429, which is a line of plain text. As an answer, and not an error, it is recorded and
 * reported like any other that is not a success.
 */
export function busyAnswer(message: string, retryAfter = ['1']): ApiAnswer {
  const bytes = Buffer.from(
    JSON.stringify({
      apiVersion: 'v1',
      kind: 'Status',
      metadata: {},
      status: 'Failure',
      code: 429,
      reason: BUSY_REASON,
      message,
    }),
  );
  return {
    status: 429,
    headers: {
      'content-type': ['application/json'],
      'retry-after': retryAfter,
    },
    body: Readable.from([bytes]),
    bytes,
  };
}
