import { LoggerService } from '@backstage/backend-plugin-api';
import { LiveMessage } from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import {
  LiveLink,
  LiveSubscription,
} from '../../core/identity/LiveSubscription';
import { statusOf } from '../../core/util/HttpError';
import { parseInput } from '../../core/util/parseInput';
import { logRequest } from './logQuery';
import { Logs } from './Logs';
import { wordsFor } from './sendLogs';

/** One read of logs on the `live` socket. It reads on only once the socket has taken what it read last. */
export class LogSubscription implements LiveSubscription {
  readonly #stop = new AbortController();
  #waiting: LiveMessage[] = [];
  #onTaken: (() => void) | undefined;

  constructor(
    request: object,
    private readonly link: LiveLink,
    private readonly services: { logger: LoggerService; logs: Logs },
  ) {
    void this.#run(request);
  }

  /** The read itself asks again who the user is, with the socket's newest token. */
  async check(): Promise<void> {}

  takeMessages(): LiveMessage[] {
    this.#onTaken?.();
    return this.#waiting.splice(0);
  }

  close(): void {
    this.#stop.abort();
    this.#onTaken?.();
  }

  async #run(request: object): Promise<void> {
    const { id } = this.link;
    const { logger, logs } = this.services;
    const { signal } = this.#stop;
    const caller = {
      ...this.link.caller(),
      requestId: randomUUID(),
      recheck: () => this.link.caller().recheck(),
    };
    try {
      const { subject, query } = parseInput(logRequest, request, 'request');
      for await (const events of logs.read(caller, subject, query, signal)) {
        await this.#offer({ type: 'logs', id, events });
      }
      await this.#offer({ type: 'logs', id, events: [], isLast: true });
    } catch (error) {
      if (!signal.aborted) {
        const message = wordsFor(error, logger);
        await this.#offer({
          type: 'error',
          id,
          status: statusOf(error),
          message,
        });
      }
    }
  }

  async #offer(message: LiveMessage): Promise<void> {
    if (!this.#stop.signal.aborted) {
      this.#waiting.push(message);
      this.link.onChange();
      await new Promise<void>(resolve => (this.#onTaken = resolve));
    }
  }
}
