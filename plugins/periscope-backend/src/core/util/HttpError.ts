import { toError } from '@periscope/plugin-periscope-common';
import { STATUS_CODES } from 'node:http';

/** The errors of `@backstage/errors` that stand for a status. */
const ERROR_NAME_BY_STATUS = new Map([
  [400, 'InputError'],
  [401, 'AuthenticationError'],
  [403, 'NotAllowedError'],
  [404, 'NotFoundError'],
  [409, 'ConflictError'],
  [503, 'ServiceUnavailableError'],
]);

/** An error with any status, such as one that a cluster answered with. Backstage reads `statusCode`. */
export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
    this.name =
      ERROR_NAME_BY_STATUS.get(statusCode) ??
      `${STATUS_CODES[statusCode]?.replace(/\W/g, '') ?? 'Http'}Error`;
  }
}

/** The status that an error stands for, or 500 for an unexpected error. */
export function statusOf(error: unknown): number {
  if (error instanceof HttpError) {
    return error.statusCode;
  }
  const { name } = toError(error);
  return [...ERROR_NAME_BY_STATUS].find(entry => entry[1] === name)?.[0] ?? 500;
}
