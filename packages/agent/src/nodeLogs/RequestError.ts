/** An answer other than a log, with a message that the caller may see. */
export class RequestError extends Error {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 429 | 500,
    message: string,
  ) {
    super(message);
  }
}
