import { ServerResponse, STATUS_CODES } from 'node:http';
import { Duplex } from 'node:stream';
import { CliError, EXIT } from '../CliError';

/** An error that the bridge answers with, as a Kubernetes Status. */
export class FailureStatus {
  static of(error: Error): FailureStatus {
    const isSignIn =
      error instanceof CliError && error.exitCode === EXIT.notSignedIn;
    return new FailureStatus(isSignIn ? 401 : 502, error.message);
  }

  readonly #body: string;

  constructor(
    private readonly code: number,
    message: string,
  ) {
    const reason = STATUS_CODES[code]?.replaceAll(' ', '');
    this.#body = JSON.stringify({
      apiVersion: 'v1',
      kind: 'Status',
      status: 'Failure',
      code,
      reason,
      message,
    });
  }

  answer(response: ServerResponse): void {
    if (response.headersSent) {
      response.destroy();
    } else {
      response
        .writeHead(this.code, { 'content-type': 'application/json' })
        .end(this.#body);
    }
  }

  answerUpgrade(socket: Duplex): void {
    socket.end(
      `HTTP/1.1 ${this.code} ${STATUS_CODES[this.code]}\r\nContent-Type: application/json\r\nConnection: close\r\n` +
        `Content-Length: ${Buffer.byteLength(this.#body)}\r\n\r\n${this.#body}`,
    );
  }
}
