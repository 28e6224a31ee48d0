/** An error response, with a message that is safe to show to the caller. */
export class RequestError extends Error {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 429 | 500,
    message: string,
  ) {
    super(message);
  }
}
