/** A call that got no answer. */
export class CallError extends Error {
  constructor(
    readonly code: string,
    readonly wasUnsent: boolean,
    /** The server closed a pooled connection just as it was reused. */
    readonly wasStale = false,
  ) {
    super(code);
  }
}
