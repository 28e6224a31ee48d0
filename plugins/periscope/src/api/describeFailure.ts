import { ResponseError } from '@backstage/errors';

export interface Failure {
  /** Absent when the backend did not answer at all. */
  status?: number;
  message: string;
}

/** A failure that came after a streamed answer had begun, or on the live socket. */
export class RunError extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** A failed request, in the backend's own words where there are any. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof RunError) {
    return { status: error.status, message: error.message };
  }
  if (!(error instanceof ResponseError)) {
    return {
      message:
        'The Backstage backend did not answer. Check your connection, then try again.',
    };
  }
  const status = error.statusCode;
  // Without Backstage's error body, the answer came from a proxy or from a backend that lacks the plugin.
  const message =
    error.body.error.name === 'Error'
      ? `The Backstage backend answered ${status}. Check that it is up, and that it has Periscope's backend plugin.`
      : error.body.error.message;
  return { status, message };
}
