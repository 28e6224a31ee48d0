export const EXIT = {
  ok: 0,
  /** The command ran, but a check failed or its result is incomplete. */
  notInOrder: 1,
  usage: 2,
  notSignedIn: 3,
  denied: 4,
  notFound: 5,
  unavailable: 6,
  /** This code and the next are for `run`, and mean the same as in a shell. */
  cannotRun: 126,
  noSuchProgram: 127,
} as const;

const EXIT_BY_STATUS: Record<number, number> = {
  400: EXIT.usage,
  401: EXIT.notSignedIn,
  403: EXIT.denied,
  404: EXIT.notFound,
};

/** A failure whose message is all that the user needs. */
export class CliError extends Error {
  static ofStatus(status: number, message: string): CliError {
    return new CliError(EXIT_BY_STATUS[status] ?? EXIT.unavailable, message);
  }

  constructor(
    readonly exitCode: number,
    message: string,
  ) {
    super(message);
  }
}
